package seriatim.harness.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.checker.Verdict;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.report.Summary;
import seriatim.harness.store.RunFolder;

class LostWriteCheckTest {
  private static final Fault POWER_ALL = Fault.strike(FaultKind.POWER_ALL, ScriptedRun.MEMBERS);

  @TempDir Path store;
  private final ScriptedRun run = new ScriptedRun(Promises.sequential(), "none");

  @BeforeEach
  void work() {
    run.work(); // Writes 1 to 10 to r0, and 11 to its marker.
  }

  private void finishFinding(String r0, String marker) {
    run.finish(
        (process, node) -> {
          run.op(process, node, "marker-0", null, Completion.read(marker));
          run.op(process, node, "r0", null, Completion.read(r0));
        });
  }

  @Test
  void theSummaryBeginsWithTheCountAnExampleAndItsFault() throws IOException {
    run.under(POWER_ALL, 3, () -> {});
    finishFinding("7", "11");
    assertThat(Summary.of(run.analyze(store), new RunFolder(store)))
        .startsWith(
            "acknowledged write lost: 3 writes are gone. For example, the write \"r0\" = 10 (line 37) was last read")
        .contains("Between them came power-all n1 n2 n3")
        .doesNotContain("Anomaly");
  }

  @Test
  void aWriteThatIsOrderedInThePastIsNoLoss() throws IOException {
    run.write(1, "n2", "r0");
    run.write(1, "n2", "marker-1");
    run.pass(60);
    run.finish(
        (process, node) -> {
          run.read(process, node, "marker-0");
          run.read(process, node, "marker-1");
          run.op(process, node, "r0", null, Completion.read("10"));
        });
    assertThat(run.analyze(store).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void aLostEndOfTheHistoryIsInvalidThoughAnOrderExplainsIt() throws IOException {
    run.under(POWER_ALL, 3, () -> run.pass(10));
    finishFinding("7", null);
    Results results = run.analyze(store);
    assertThat(results.sequential().verdict()).isEqualTo(Verdict.VALID);
    assertThat(results.loss()).get().extracting(Finding::summary).asString().contains("4 writes");
  }

  @Test
  void aWriteThatOneNodeStillHasIsStaleElsewhereNotLost() throws IOException {
    run.finish(
        (process, node) -> {
          run.read(process, node, "marker-0");
          run.op(process, node, "r0", null, Completion.read(node.equals("n3") ? "10" : "7"));
        });
    Results results = run.analyze(store);
    assertThat(results.verdict()).isEqualTo(Verdict.INVALID);
    assertThat(results.loss()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"POWER_ALL, true", "PAUSE, false"})
  void aLossThatIsWrittenOverIsNamedOnlyAfterARestartOfAll(FaultKind kind, boolean named)
      throws IOException {
    run.under(Fault.strike(kind, ScriptedRun.MEMBERS), 3, () -> {});
    run.op(0, "n1", "r0", null, Completion.read("9"));
    run.work();
    run.finish();
    Results results = run.analyze(store);
    assertThat(results.verdict()).isEqualTo(Verdict.INVALID);
    assertThat(results.loss().isPresent()).isEqualTo(named);
  }
}
