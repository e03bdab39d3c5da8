package example;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;

/** Says what the store promises, and how to install it, start it and talk to it. */
final class PlainDb implements Db {
  private final Settings settings;
  private final String secret = UUID.randomUUID().toString();

  PlainDb(Settings settings) {
    this.settings = settings;
  }

  @Override
  public Promises promises() {
    return Promises.sequential();
  }

  @Override
  public void setUp(Node node) throws IOException {
    Path program = settings.nodeJar().orElse(settings.home().resolve("nodes/scabd-node.jar"));
    node.upload(program, "store.jar");
    node.write("secret", secret);
    List<String> init = store(node, "init");
    init.addAll(List.of("--cluster", "tutorial", "--id", node.id()));
    init.addAll(List.of("--members", String.join(",", settings.members())));
    init.addAll(List.of("--algorithm", settings.algorithm().orElseThrow()));
    node.run(init);
  }

  @Override
  public List<String> command(Node node) {
    List<String> run = store(node, "run");
    run.addAll(List.of("--secret-file", "secret", "--listen", text(node.clientAddress())));
    for (String member : settings.members()) {
      String address = text(node.peerAddress(member, "peer"));
      boolean self = member.equals(node.id());
      run.add(self ? "--peer-listen=" + address : "--peer=" + member + "=" + address);
    }
    return run;
  }

  @Override
  public Client open(Map<String, InetSocketAddress> nodes) {
    return new PlainClient(nodes, secret, settings.opTimeout());
  }

  private static List<String> store(Node node, String command) {
    return new ArrayList<>(List.of(node.java(), "-jar", "store.jar", command, "--data", "data"));
  }

  private static String text(InetSocketAddress address) {
    String host = address.getHostString();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
  }
}
