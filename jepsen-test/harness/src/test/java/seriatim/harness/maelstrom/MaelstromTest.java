package seriatim.harness.maelstrom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.HistoryBuilder;
import seriatim.checker.Model;
import seriatim.checker.Verdict;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Db;
import seriatim.harness.api.UsageException;
import seriatim.harness.cli.Systems;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.Nodes;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.fault.Link;
import seriatim.harness.store.RunFolder;

class MaelstromTest {
  private static final String INIT =
      """
      #!/bin/bash
      read -r line && [[ $line =~ \\"node_id\\":\\"(n[0-9])\\" ]] && me=${BASH_REMATCH[1]}
      echo '{"src":"'$me'","dest":"c0","body":{"type":"init_ok","in_reply_to":1}}'
      """;

  /** n1 passes each request on to the service, and the others pass theirs on to n1. */
  private static final String PROXY =
      """
      next=n1 && [ $me != n1 ] || next=lin-kv
      while read -r line; do echo "${line/\\"dest\\":\\"$me\\"/\\"dest\\":\\"$next\\"}"; done
      """;

  @TempDir Path folder;

  private interface Use {
    void of(Nodes nodes, NetworkFaults network) throws Exception;
  }

  @SuppressWarnings("try")
  private void withNodes(String script, int opMs, Use use) throws Exception {
    Path program = Files.writeString(folder.resolve("node"), script);
    assertThat(program.toFile().setExecutable(true)).isTrue();
    MaelstromSystem system = new MaelstromSystem(program);
    ClusterProvider provider = system.clusterFor(LocalCluster.provider(3)).orElseThrow();
    Db db =
        system.configure(
            Systems.Choices.forBenchmark(
                provider.members(), Optional.empty(), system.options(), Duration.ofMillis(opMs)));
    RunFolder run = new RunFolder(folder);
    try (TestCluster cluster = provider.open(run, List.of(), Set.of());
        Closeable clients = ForeignDb.attach(db, provider, cluster, run, Set.of())) {
      use.of(
          new Nodes(db, cluster.hosts(), Duration.ofMinutes(1), (node, status) -> {}),
          cluster.network());
    }
  }

  @Test
  void aCutDropsMessagesBetweenNodesAndHoldsThoseForAService() throws Exception {
    withNodes(
        INIT + PROXY,
        500,
        (nodes, network) -> {
          nodes.bringUp();
          network.cut(
              Link.among(nodes.members()).stream()
                  .filter(link -> link.from().equals("n1") || link.to().equals("n1"))
                  .toList());
          try (Client client = nodes.client()) {
            assertThat(client.write("n2", "dropped", "1").type()).isEqualTo(Completion.Type.INFO);
            assertThat(client.write("n1", "held", "2").type()).isEqualTo(Completion.Type.INFO);
            assertThat(client.read("n1", "held").type()).isEqualTo(Completion.Type.FAIL);
            assertThat(network.heal()).isPositive();
            assertThat(nodes.kill(List.of("n3"))).isOne();
            nodes.start(List.of("n3"));
            assertThat(nodes.awaitRecovery(Duration.ofMinutes(1))).isEmpty();
            assertThat(readPatiently(client, "dropped")).isNull();
            assertThat(readPatiently(client, "held")).isEqualTo("2");
          }
        });
  }

  private static String readPatiently(Client client, String key) {
    return Stream.generate(() -> client.read("n3", key))
        .limit(100)
        .filter(Completion::isOk)
        .findFirst()
        .orElseThrow()
        .value();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '~',
      textBlock =
          """
          echo starting up                                   # printed a line that is not JSON: starting up
          echo '{"type":"read_ok"}'                          # printed a line that is no message
          echo '{"src":"n1","dest":"n9","body":{}}'          # printed a message for nobody
          exec sed -u 's/"src":"\\(c[0-9]*\\)","dest":"n."/"src":"n1","dest":"\\1"/' # must have the request's msg_id as in_reply_to
          exit 7                                             # exited with status 7
          """)
  void aBreachOfTheProtocolIsQuoted(String misdeed, String message) throws Exception {
    withNodes(
        INIT + misdeed + "\n" + PROXY,
        500,
        (nodes, network) ->
            assertThatThrownBy(nodes::bringUp)
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(message));
  }

  @Test
  void errorsAreDefiniteAsInMaelstromsTable() {
    for (int code : List.of(0, 1, 10, 11, 12, 13, 14, 20, 21, 22, 30, 31, 1000)) {
      Map<String, Object> error = Map.of("type", "error", "code", code);
      boolean definite = !List.of(0, 13, 31, 1000).contains(code);
      for (String type : List.of("write", "cas")) {
        Completion end = KvClient.interpret(type, error).orElseThrow();
        assertThat(end.type()).isEqualTo(definite ? Completion.Type.FAIL : Completion.Type.INFO);
        assertThat(Completion.MISMATCH.equals(end.error()))
            .isEqualTo(code == 22 && type.equals("cas"));
      }
      assertThat(KvClient.interpret("read", error).orElseThrow().type())
          .isEqualTo(code == 20 ? Completion.Type.OK : Completion.Type.FAIL);
    }
  }

  /** Three callers take turns on two keys of a service. */
  private static History history(String service) {
    Services services = new Services(new Random(1));
    Random random = new Random(2);
    HistoryBuilder history = History.builder();
    for (int value = 1; value <= 300; value++) {
      int caller = random.nextInt(3);
      int key = random.nextInt(2);
      int from = value - 1 - random.nextInt(3);
      String type = List.of("read", "read", "write", "cas").get(random.nextInt(4));
      Map<String, Object> reply =
          services.answer(
              service,
              "n" + caller,
              Map.of(
                  "type", type, "key", key, "value", value, "from", from, "to", value, "msg_id",
                  value));
      assertThat(reply).containsEntry("in_reply_to", value);
      if (type.equals("read")) {
        history.invokeRead(caller, key).okRead(caller, reply.get("value"));
      } else if (type.equals("write")) {
        history.invokeWrite(caller, key, value).ok(caller);
      } else if (reply.get("type").equals("cas_ok")) {
        history.invokeCas(caller, key, from, value).ok(caller);
      }
    }
    return history.build();
  }

  @ParameterizedTest
  @CsvSource({"lin-kv,VALID,VALID", "seq-kv,INVALID,VALID", "lww-kv,INVALID,INVALID"})
  void eachStoreIsAsWeakAsItsNameSays(String service, Verdict linearizable, Verdict sequential) {
    assertThat(Checker.of(Model.LINEARIZABLE).check(history(service)).verdict())
        .isEqualTo(linearizable);
    assertThat(Checker.of(Model.SEQUENTIAL).check(history(service)).verdict())
        .isEqualTo(sequential);
  }

  @Test
  void aCompareAndSetMayCreateItsKeyAndTimestampsRise() {
    Services services = new Services(new Random(1));
    assertThat(
            services.answer("lin-kv", "n1", Map.of("type", "cas", "key", "k", "from", 1, "to", 2)))
        .containsEntry("code", 20);
    services.answer(
        "lin-kv",
        "n1",
        Map.of(
            "type", "cas", "key", "k", "from", 1, "to", List.of(2), "create_if_not_exists", true));
    assertThat(services.answer("lin-kv", "n1", Map.of("type", "read", "key", "k")))
        .containsEntry("value", List.of(2));
    assertThat(services.answer("lin-tso", "n1", Map.of("type", "ts"))).containsEntry("ts", 0L);
    assertThat(services.answer("lin-tso", "n2", Map.of("type", "ts"))).containsEntry("ts", 1L);
  }
}
