package seriatim.systems.scabd.contract;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import seriatim.node.Node;
import seriatim.node.NodeConfig;
import seriatim.systems.scabd.RespWire;

/** A node inside this process, which keeps its ports from one run to the next. */
final class Member implements Closeable {
  final String id;
  final Path data;
  final InetSocketAddress clientAddress;
  final InetSocketAddress peerAddress;
  final Map<String, InetSocketAddress> peers = new LinkedHashMap<>();
  private final TestBed bed;
  private @Nullable Node node;

  Member(TestBed bed, String id, Path data) throws IOException {
    this.bed = bed;
    this.id = id;
    this.data = data;
    this.clientAddress = bed.port();
    this.peerAddress = bed.port();
  }

  /** Starts it with a time-out that no healthy operation meets. */
  Node start() throws IOException {
    return start(config -> config);
  }

  Node start(UnaryOperator<NodeConfig> choices) throws IOException {
    NodeConfig config =
        new NodeConfig(data)
            .listen(TestBed.address(clientAddress))
            .peerListen(TestBed.address(peerAddress))
            .operationTimeout(Expect.patience().minusSeconds(5));
    peers.forEach((peer, address) -> config.peer(peer, TestBed.address(address)));
    node = Node.start(choices.apply(config));
    return node;
  }

  RespWire connect() throws IOException {
    return bed.connect(clientAddress);
  }

  Path log() {
    return data.resolve("log");
  }

  long info(String field) throws IOException {
    try (RespWire resp = RespWire.to(clientAddress, Expect.patience())) {
      return info(resp, field);
    }
  }

  static long info(RespWire resp, String field) throws IOException {
    String value = RespWire.fields(resp.call("INFO")).getOrDefault(field, "");
    Expect.that(value.matches("-?[0-9]+"), "INFO gives the number " + field);
    return Long.parseLong(value);
  }

  void awaitPeers(int count) throws Exception {
    Expect.eventually(id + " has " + count + " links up", () -> info("peers_up") == count);
  }

  /** Writes a value and reads it back, as often as a short time-out makes necessary. */
  void awaitService(String when) throws Exception {
    try (RespWire resp = RespWire.to(clientAddress, Expect.patience())) {
      String key = "served " + bed.random.nextLong();
      Expect.eventually(
          id + " serves writes and reads " + when,
          () ->
              resp.call("SET", key, id).equals(RespWire.OK)
                  && resp.call("GET", key).equals(RespWire.bulk(id)));
    }
  }

  @Override
  public void close() {
    if (node != null) {
      node.close();
      node = null;
    }
  }
}
