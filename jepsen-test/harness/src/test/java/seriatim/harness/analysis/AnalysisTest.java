package seriatim.harness.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.report.Summary;
import seriatim.harness.store.Json;
import seriatim.harness.store.Recorder;
import seriatim.harness.store.RunFolder;

class AnalysisTest {
  private static final Fault KILL_N1 = Fault.strike(FaultKind.KILL_ONE, List.of("n1"));

  @TempDir Path store;
  private ScriptedRun run;

  private void start(Promises promises, String nemesis) {
    run = new ScriptedRun(promises, nemesis);
    run.work();
  }

  private Results expect(Verdict verdict, String... decisive) throws IOException {
    Results results = run.analyze(store);
    assertThat(results.verdict()).as("%s", results.findings()).isEqualTo(verdict);
    if (verdict != Verdict.VALID) {
      assertThat(results.decisive()).extracting(Finding::name).containsExactly(decisive);
    }
    return results;
  }

  private void failWritesFor(int seconds, String node) {
    for (int i = 0; i < seconds; i++) {
      run.read(1, "n2", "r0");
      run.failWrite(1, node);
      run.pass(1);
    }
  }

  @Test
  void aHealthyRunIsValidAndCountsEachWindow() throws IOException {
    start(Promises.linearizable().withLogicalTimes(), "kill");
    run.under(KILL_N1, 1, () -> failWritesFor(2, "n1"));
    run.finish();
    assertThat(expect(Verdict.VALID).timeline().windows())
        .singleElement()
        .extracting(Timeline.Window::counts)
        .isEqualTo(new Counts(2, 0, 0, 2, 0, 0, 2));
    assertThat(Json.read(store.resolve("latest/results.json")).flag("valid?")).isTrue();
    assertThat(store.resolve("latest/results.edn"))
        .content()
        .startsWith("{:valid? true,\n :verdict :valid");
  }

  @Test
  void aStaleReadFailsOnlyASystemThatPromisesLinearizability() throws IOException {
    for (Promises promises : List.of(Promises.sequential(), Promises.linearizable())) {
      start(promises, "none");
      run.op(1, "n2", "r0", null, Completion.read("1"));
      run.finish();
      expect(promises.isLinearizable() ? Verdict.INVALID : Verdict.VALID, "linearizable");
    }
  }

  @Test
  void aLostWriteIsInvalidWhenTheReaderHasSeenTheMarker() throws IOException {
    start(Promises.sequential(), "none");
    run.finish(
        (process, node) -> {
          run.read(process, node, "marker-0");
          run.op(process, node, "r0", null, Completion.read("9"));
        });
    assertThat(expect(Verdict.INVALID, "lost-writes", "sequential").loss()).isPresent();
    assertThat(
            Checker.of(Model.SEQUENTIAL)
                .check(History.read(store.resolve("latest/core.edn")))
                .verdict())
        .isEqualTo(Verdict.INVALID);
  }

  @Test
  void finalReadsThatAreNotOrderedAfterTheWritersProveNothing() throws IOException {
    start(Promises.sequential(), "none");
    run.finish(
        (process, node) -> {
          run.op(process, node, "r0", null, Completion.read(null));
          run.read(process, node, "marker-0");
        });
    expect(Verdict.UNKNOWN, "lost-writes", "final-reads");
    assertThat(store.resolve("latest/results.edn")).content().startsWith("{:valid? :unknown");
  }

  @Test
  void withATokenALostWriteBreaksTheInvariant() throws IOException {
    start(Promises.sequential().withLogicalTimes(), "none");
    run.finish((process, node) -> run.op(process, node, "r0", null, Completion.read(null)));
    expect(Verdict.INVALID, "lost-writes", "logical-time");
  }

  @Test
  void aStallOnTheMajoritySideIsInvalid() throws IOException {
    start(Promises.sequential(), "kill");
    run.under(KILL_N1, 1, () -> failWritesFor(11, "n2"));
    run.finish();
    assertThat(expect(Verdict.INVALID, "progress").decisive().get(0).summary())
        .contains("No write succeeded on n2 or n3", "kill-one n1");
  }

  @Test
  void writesMayStallWhileTheOnlyWriterIsAway() throws IOException {
    start(Promises.sequential().withSingleWriter("n1"), "kill");
    run.under(KILL_N1, 1, () -> failWritesFor(11, "n1"));
    run.finish();
    expect(Verdict.VALID);
  }

  @Test
  void aMajoritySideThatWasNeverTriedIsUnknown() throws IOException {
    start(Promises.sequential(), "kill");
    run.under(KILL_N1, 1, () -> failWritesFor(11, "n1"));
    run.finish();
    expect(Verdict.UNKNOWN, "progress");
  }

  @Test
  void aSuspendedHarnessBlamesNobody() throws IOException {
    start(Promises.sequential(), "none");
    IntStream.range(1, 9).forEach(process -> run.failWrite(process, "n2"));
    run.pass(60);
    run.work();
    run.finish();
    expect(Verdict.VALID);
  }

  @Test
  void aNodeThatServesNoReadAfterHealingIsInvalid() throws IOException {
    start(Promises.sequential(), "none");
    run.finish(
        (process, node) ->
            IntStream.range(0, 3)
                .forEach(
                    i ->
                        run.op(
                            process,
                            node,
                            "r0",
                            null,
                            node.equals("n3")
                                ? Completion.fail("timeout")
                                : Completion.read("10"))));
    assertThat(expect(Verdict.INVALID, "progress").decisive().get(0).summary())
        .contains("n3 after healing");
  }

  @Test
  void aNodeThatStayedStuckAfterAFaultIsInvalidThoughItServesInTheEnd() throws IOException {
    start(Promises.sequential(), "none");
    run.history.note(Recorder.NODE_STUCK, Map.of("node", "n2", "error", "timeout"));
    run.finish();
    assertThat(expect(Verdict.INVALID, "progress").decisive().get(0).summary())
        .startsWith("n2 still served no read");
  }

  @Test
  void aNodeThatExitsIsInvalid() throws IOException {
    start(Promises.sequential(), "none");
    run.history.nodeExited("n2", 3);
    run.finish();
    assertThat(expect(Verdict.INVALID, "nodes").decisive().get(0).summary())
        .contains("n2 exited with status 3");
  }

  @ParameterizedTest
  @CsvSource({"kill, 0", "'kill,pause', 1"})
  void aFaultWithNoVerifiedEffectIsUnknown(String nemesis, int effect) throws IOException {
    start(Promises.sequential(), nemesis);
    run.under(KILL_N1, effect, () -> {});
    run.finish();
    expect(Verdict.UNKNOWN, "faults");
  }

  @Test
  void tooFewSuccessesAreUnknown() throws IOException {
    run = new ScriptedRun(Promises.sequential(), "none");
    run.write(0, "n1", "r0");
    run.write(0, "n1", "marker-0");
    run.finish();
    expect(Verdict.UNKNOWN, "successes");
  }

  @Test
  void aRunThatWasCutShortIsUnknownUnlessAlreadyInvalid() throws IOException {
    start(Promises.sequential(), "none");
    expect(Verdict.UNKNOWN, "final-reads", "progress");
    run.op(0, "n1", "r0", null, Completion.read("\"}\n{:type \\ \u001b[31m"));
    Results results = expect(Verdict.INVALID, "sequential");
    List<Operation> operations = results.history().operations();
    assertThat(operations.get(operations.size() - 1).value())
        .isEqualTo("\"}\n{:type \\ \u001b[31m");
    assertThat(Summary.of(results, new RunFolder(store))).doesNotContain("\u001b");
  }

  @Test
  void aRunOfALaterFormatIsRefused() throws IOException {
    RunFolder folder =
        RunFolder.create(store, ScriptedRun.description(Promises.sequential(), "none"));
    Path description = folder.path().resolve("test.json");
    Files.writeString(
        description,
        Files.readString(description).replaceAll("\"format\" : \\d+", "\"format\" : 99"));
    assertThatThrownBy(() -> Analysis.of(folder))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("format 99");
  }
}
