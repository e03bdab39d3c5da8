package seriatim.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code seriatim test} on real local processes. */
class LocalRunIT {
  @TempDir Path folder;

  private Path latest(String file) {
    return folder.resolve("store/latest").resolve(file);
  }

  private void awaitInHistory(String text) throws Exception {
    Program.await(
        text,
        () ->
            Files.exists(latest("history.edn"))
                && Files.readString(latest("history.edn")).contains(text));
  }

  private static ProcessHandle aNodeOf(Program test) {
    return test.process
        .descendants()
        .filter(child -> child.info().command().orElse("").endsWith("/java"))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  @Test
  void theReferenceNodeSurvivesEveryKindOfFault() throws Exception {
    String printed =
        Program.run(
            folder,
            0,
            "test --time-limit 5 --seed 1 --nemesis partition-one,kill-all,pause,reset,delay");
    assertThat(printed).contains("VALID");
    assertThat(Files.readString(latest("history.edn")))
        .contains(
            ":f :start-partition",
            ":f :kill",
            ":f :pause",
            ":type :ok",
            ":error :timeout",
            ":lt [");
    assertThat(
            List.of(
                "results.edn",
                "results.json",
                "harness.log",
                "n1/node.log",
                "n3/node.log",
                "sequential.proof.json"))
        .allSatisfy(name -> assertThat(latest(name)).isNotEmptyFile());
    assertThat(latest("n1/work")).doesNotExist();
    assertThat(Program.run(folder, 0, "check store/latest")).contains("valid\tstore/latest");
  }

  @Test
  void aClusterWhoseDataIsWipedMidwayIsInvalid() throws Exception {
    assertThat(Program.run(folder, 1, "test --time-limit 3 --seed 1 --nemesis wipe"))
        .containsPattern("(?m)^acknowledged write lost: .*wipe")
        .containsPattern("sequential +invalid");
    Program.run(folder, 1, "check store/latest/core.edn");
    Program.run(folder, 1, "analyze");
  }

  @Test
  void twoRunsShareAMachineAndAStore() throws Exception {
    try (Program one = Program.start(folder, "test --time-limit 5 --seed 1 --node-count 1");
        Program other =
            Program.start(
                folder, "test --time-limit 5 --seed 1 --node-count 1 --nemesis partition")) {
      assertThat(one.expect(0)).contains("nemesis kill,pause");
      assertThat(other.expect(2)).contains("partition needs at least 2 nodes");
    }
  }

  @Test
  void aNodeThatDiesOnItsOwnFailsTheRun() throws Exception {
    try (Program test = Program.start(folder, "test --time-limit 600 --nemesis none")) {
      awaitInHistory(":type :ok");
      aNodeOf(test).destroyForcibly();
      assertThat(test.expect(1)).containsPattern("nodes +invalid +n. exited with status 137");
    }
  }

  @Test
  void aNodeThatHangsFailsTheRunThoughAMajorityServes() throws Exception {
    try (Program test = Program.start(folder, "test --time-limit 600 --nemesis reset")) {
      awaitInHistory(":type :ok");
      try (Program stop =
          new Program(Path.of("sh"), folder, "-c", "kill -STOP " + aNodeOf(test).pid())) {
        stop.expect(0);
      }
      awaitInHistory(":f :node-stuck");
    }
    assertThat(Program.run(folder, 1, "analyze"))
        .containsPattern("progress +invalid .*n. still served no read");
  }

  @ParameterizedTest
  @CsvSource({"false, 143", "true, 137"})
  void aHarnessThatIsStoppedLeavesItsHistoryAndNoProcess(boolean forcibly, int exitCode)
      throws Exception {
    try (Program test = Program.start(folder, "test --time-limit 600 --nemesis pause")) {
      awaitInHistory("\"started\"");
      List<ProcessHandle> children = test.process.descendants().toList();
      assertThat(children).hasSizeGreaterThanOrEqualTo(3);
      if (forcibly) {
        test.process.destroyForcibly();
      } else {
        test.process.destroy();
      }
      test.expect(exitCode);
      Program.await("the nodes to end", () -> children.stream().noneMatch(LocalRunIT::isRunning));
    }
    assertThat(Program.run(folder, 2, "analyze")).contains("cut short");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "test --nemesis kil | does not know 'kil'",
        "test --cluster relays --nemesis power | needs root and --cluster sandbox",
        "test --cluster relay | --cluster",
        "test --algorithm paxos | sc-abd, mw-abd, abd",
        "test --system nosuch | scabd",
        "test --node-count 10 | from 1 to 9",
        "test --time-limit 0 | number of seconds",
        "test --concurrency n3 | like 10 or 3n",
        "test --rate -1 | --rate",
        "test --node-jar nosuch.jar | no readable file nosuch.jar",
        "test --store /dev/null/store | cannot write to the store",
        "analyze nosuch | not a run's folder",
        "tset | tset"
      })
  void badArgumentsAreNamed(String arguments, String message) throws Exception {
    assertThat(Program.run(folder, 254, arguments)).contains(message).doesNotContain("\tat ");
    assertThat(folder.resolve("store")).doesNotExist();
  }
}
