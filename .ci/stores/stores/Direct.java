package stores;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;

/** Runs {@link DirectNode}. SERIATIM_CLASSPATH must be the jar that holds both. */
public final class Direct implements SystemUnderTest {
  @Override
  public String name() {
    return "direct";
  }

  @Override
  public Db configure(Settings settings) {
    String primary = settings.members().get(0);
    return new Db() {
      @Override
      public Promises promises() {
        return Promises.linearizable().withSingleWriter(primary);
      }

      @Override
      public void setUp(Node node) throws IOException {
        node.upload(Path.of(System.getenv("SERIATIM_CLASSPATH")), "store.jar");
      }

      @Override
      public List<String> command(Node node) {
        return List.of(
            node.java(),
            "-cp",
            "store.jar",
            DirectNode.class.getName(),
            text(node.clientAddress()),
            text(node.peerAddress(node.id(), "peer")),
            text(node.peerAddress(primary, "peer")),
            Long.toString(settings.opTimeout().toMillis() / 4));
      }

      @Override
      public Client open(Map<String, InetSocketAddress> nodes) {
        return new RespClient(nodes, (int) settings.opTimeout().toMillis());
      }
    };
  }

  private static String text(InetSocketAddress address) {
    return address.getHostString() + ":" + address.getPort();
  }
}
