package stores;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;

/**
 * One Redis, for {@code --node-count 1}. Its launcher has no exec, and lets it leave the process
 * group. {@code --algorithm} is its {@code appendfsync}.
 */
public final class Redis implements SystemUnderTest {
  private static final String LAUNCHER =
      """
      setsid redis-server --bind "$1" --port "$2" --protected-mode no --appendonly yes --appendfsync "$3" &
      wait $!
      """;

  @Override
  public String name() {
    return "redis";
  }

  @Override
  public List<String> algorithms() {
    return List.of("always", "everysec", "no");
  }

  @Override
  public Db configure(Settings settings) {
    return new Db() {
      @Override
      public Promises promises() {
        return Promises.sequential();
      }

      @Override
      public void setUp(Node node) throws IOException {
        node.write("launch", LAUNCHER);
      }

      @Override
      public List<String> command(Node node) {
        InetSocketAddress own = node.clientAddress();
        String port = Integer.toString(own.getPort());
        return List.of(
            "sh", "launch", own.getHostString(), port, settings.algorithm().orElseThrow());
      }

      @Override
      public Client open(Map<String, InetSocketAddress> nodes) {
        return new RespClient(nodes, (int) settings.opTimeout().toMillis());
      }
    };
  }
}
