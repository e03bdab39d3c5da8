package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.client.OperationException;
import seriatim.node.client.OperationException.Kind;
import seriatim.node.client.Reply;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;
import seriatim.node.protocol.Parts;
import seriatim.node.storage.Identity;
import seriatim.node.storage.MemoryDisk;
import seriatim.node.storage.Store;

/** Embedded nodes, over real sockets. */
class ClusterTest extends LocalNodes {
  private static final byte[] KEY = "k".getBytes(UTF_8);

  @ParameterizedTest
  @CsvSource({"SC_ABD, 1", "SC_ABD, 2", "SC_ABD, 9", "MW_ABD, 3", "ABD, 4"})
  void aWriteIsReadElsewhereAndOutlivesARestartOfAll(Algorithm algorithm, int size)
      throws Exception {
    startAll(algorithm, size);
    Reply write = nodes.get(1).set("k", "v");
    Reply read = nodes.get(size).get(KEY, write.ended());
    assertThat(read.text()).isEqualTo("v");
    assertThat(read.began()).isGreaterThan(write.ended());
    IntStream.rangeClosed(1, size).forEach(this::stop);
    for (int i = size; i >= (size + 1) / 2; i--) {
      start(i);
    }
    Reply later = nodes.get(size).get("k");
    assertThat(later.text()).isEqualTo("v");
    assertThat(later.began()).isGreaterThan(read.ended());
  }

  @Test
  void manyThreadsShareANodeWhileItCompacts() throws Exception {
    Node node = single(config -> config.compactAfterBytes(1));
    List<Callable<String>> workers =
        IntStream.range(0, 8).<Callable<String>>mapToObj(t -> () -> count(node, "k" + t)).toList();
    ExecutorService threads = Executors.newFixedThreadPool(workers.size());
    for (Future<String> worker : threads.invokeAll(workers)) {
      assertThat(worker.get()).isEqualTo("49");
    }
    threads.shutdown();
    assertThat(Long.parseLong(Wire.info(node).get("compactions"))).isPositive();
    stop(1);
    assertThat(start(1).get("k7").text()).isEqualTo("49");
  }

  private static String count(Node node, String key) throws OperationException {
    for (int i = 0; i < 50; i++) {
      node.set(key, Integer.toString(i));
    }
    return node.get(key).text();
  }

  @Test
  void aCallerCannotChangeWhatIsStored() throws Exception {
    Node node = single(config -> config);
    byte[] value = {1};
    node.set(KEY, value, 0);
    value[0] = 2;
    node.get(KEY, 0).value()[0] = 3;
    assertThat(node.get(KEY, 0).value()).containsExactly(1);
  }

  @Test
  void aMinorityAnswersWithErrorsAndAStoppedNodeFails() throws Exception {
    init(Algorithm.SC_ABD, 3);
    Node node = start(1, config(1, data(1)).noMaxLag().operationTimeout(Duration.ofMillis(50)));
    assertThat(connect(node).call("SET", "k", "v")).startsWith("-UNKNOWN no majority");
    assertThat(connect(node).call("GET", "k")).startsWith("-FAILED no majority");
    stop(1);
    assertThatThrownBy(() -> node.set("k", "v"))
        .isInstanceOfSatisfying(
            OperationException.class, e -> assertThat(e.kind()).isEqualTo(Kind.FAILED));
  }

  @Test
  void aWriteAtANodeThatWasAwayWins() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    stop(3);
    nodes.get(1).set(KEY, "earlier".getBytes(UTF_8), 1_000_000);
    start(3).set("k", "later");
    assertThat(nodes.get(2).get("k").text()).isEqualTo("later");
  }

  @Test
  void silentLinksAreNoticedAndAnOpenWriteCompletesOnceTheyHeal() throws Exception {
    startAll(Algorithm.SC_ABD, 2);
    nodes.get(1).set("k", "before");
    relays.values().forEach(relay -> relay.hold(true));
    Wire wire = connect(nodes.get(1)).send("SET k during\r\n");
    awaitInfo(nodes.get(1), "peer_n2", "down .it is silent.");
    awaitInfo(nodes.get(2), "peer_n1", "down .it is silent.");
    relays.values().forEach(relay -> relay.hold(false));
    assertThat(wire.reply()).isEqualTo("+OK");
    assertThat(nodes.get(2).get("k").text()).isEqualTo("during");
  }

  @Test
  void aPeerThatReadsNothingDelaysNobodyAndItsMessagesAreDropped() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    awaitInfo(nodes.get(1), "peers_up", "2");
    relays.get(3).hold(true);
    byte[] value = new byte[1 << 20];
    new Random(1).nextBytes(value);
    for (int i = 0; i < 40; i++) {
      nodes.get(1).set(KEY, value, 0);
    }
    assertThat(Long.parseLong(Wire.info(nodes.get(1)).get("messages_dropped"))).isPositive();
    relays.get(3).hold(false);
    assertThat(nodes.get(3).get(KEY, 0).value()).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aFailedWriteOrSyncIsNeverAcknowledgedAndStopsTheNode(int goodSteps) throws Exception {
    MemoryDisk disk = new MemoryDisk();
    Store.create(disk, new Identity(new Cluster("c", Algorithm.SC_ABD, List.of("n1")), 0, 1));
    Node node = closeLater(Node.start(config(1, root), new Parts(), disk, () -> {}));
    disk.failAfter(goodSteps, false);
    assertThat(connect(node).call("SET", "k", "v")).startsWith("-UNKNOWN the node has failed");
    assertThatThrownBy(node::awaitStop)
        .isInstanceOf(IOException.class)
        .hasMessage("the disk failed: Input/output error");
  }
}
