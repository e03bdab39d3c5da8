package seriatim.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import seriatim.node.client.NodeClient;
import seriatim.node.protocol.Algorithm;
import seriatim.node.session.Addresses;

/** For tests of real nodes in this process. Nodes are numbered from 1. */
@Timeout(180)
abstract class LocalNodes {
  static final Duration PATIENT = Duration.ofSeconds(60);

  @TempDir Path root;
  final Map<Integer, Relay> relays = new HashMap<>();
  final Map<Integer, Node> nodes = new HashMap<>();
  List<String> members;
  private final List<AutoCloseable> opened = new ArrayList<>();

  void init(Algorithm algorithm, int size) throws IOException {
    members = IntStream.rangeClosed(1, size).mapToObj(i -> "n" + i).toList();
    for (int i = 1; i <= size; i++) {
      relays.put(i, closeLater(new Relay()));
      Node.init(data(i), "test", "n" + i, members, algorithm);
    }
  }

  Path data(int number) {
    return root.resolve("n" + number);
  }

  NodeConfig config(int number, Path data) {
    NodeConfig config = new NodeConfig(data).listen("0").peerListen("0").operationTimeout(PATIENT);
    relays.forEach(
        (other, relay) -> {
          if (other != number) {
            config.peer("n" + other, relay.address());
          }
        });
    return config;
  }

  Node start(int number, NodeConfig config) throws IOException {
    Node node = closeLater(Node.start(config));
    nodes.put(number, node);
    relays.get(number).leadTo(node.peerAddress());
    return node;
  }

  Node start(int number) throws IOException {
    return start(number, config(number, data(number)));
  }

  /** Stops a node, and starts it on a folder made by {@code init --replace}. */
  Node replace(int number, Path folder) throws IOException {
    stop(number);
    Node.initReplacement(folder, "test", "n" + number, members, Algorithm.SC_ABD);
    return start(number, config(number, folder));
  }

  void stop(int number) {
    relays.get(number).leadTo(null);
    nodes.get(number).close();
  }

  void startAll(Algorithm algorithm, int size) throws IOException {
    init(algorithm, size);
    for (int i = 1; i <= size; i++) {
      start(i);
    }
  }

  Node single(UnaryOperator<NodeConfig> change) throws IOException {
    init(Algorithm.SC_ABD, 1);
    return start(1, change.apply(config(1, data(1))));
  }

  Wire connect(Node node) throws IOException {
    return closeLater(new Wire(node.clientAddress()));
  }

  NodeClient.Builder client(int... numbers) {
    return NodeClient.builder(IntStream.of(numbers).mapToObj(this::address).toArray(String[]::new))
        .timeout(PATIENT);
  }

  String address(int number) {
    return Addresses.format(nodes.get(number).clientAddress());
  }

  <T extends AutoCloseable> T closeLater(T resource) {
    opened.add(resource);
    return resource;
  }

  /** Waits until what {@code probe} returns matches {@code pattern} as a whole. */
  static void await(Callable<String> probe, String pattern) throws Exception {
    long deadline = System.nanoTime() + PATIENT.toNanos();
    String seen = probe.call();
    while (!seen.matches(pattern) && System.nanoTime() < deadline) {
      Thread.sleep(10);
      seen = probe.call();
    }
    assertThat(seen).matches(pattern);
  }

  static void awaitInfo(Node node, String field, String pattern) throws Exception {
    await(() -> Wire.info(node).get(field), pattern);
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable resource : opened) {
      resource.close();
    }
  }
}
