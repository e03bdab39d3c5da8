package seriatim.harness.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import seriatim.checker.Verdict;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.store.Recorder;

class FaultCheckTest {
  private static final Fault PAUSE_N1 = Fault.strike(FaultKind.PAUSE, List.of("n1"));
  private static final Fault CUT_N1 =
      new Fault(
          FaultKind.PARTITION_ONE,
          List.of(),
          Link.among(ScriptedRun.MEMBERS).stream()
              .filter(link -> link.from().equals("n1") || link.to().equals("n1"))
              .toList(),
          0);

  @TempDir Path store;

  private Results under(Promises promises, Fault fault, Consumer<ScriptedRun> during)
      throws IOException {
    ScriptedRun run = new ScriptedRun(promises, fault.kind().label());
    run.work();
    run.under(fault, 1, () -> during.accept(run));
    run.write(0, "n1", "marker-0");
    run.finish();
    return run.analyze(store);
  }

  private static void assertMissed(Results results, String how) {
    assertThat(results.verdict()).isEqualTo(Verdict.UNKNOWN);
    assertThat(results.decisive())
        .singleElement()
        .extracting(Finding::summary)
        .asString()
        .contains(how);
  }

  @Test
  void aPausedNodeThatAnswersWasNotPaused() throws IOException {
    assertMissed(
        under(Promises.sequential(), PAUSE_N1, run -> run.read(1, "n1", "r0")),
        "pause n1 missed: n1 served 1 operations");
  }

  @Test
  void aClientThatRedirectsMayAnswerForAPausedNodeButNotForADeadCluster() throws IOException {
    Promises redirects = Promises.sequential().withRedirects();
    assertThat(under(redirects, PAUSE_N1, run -> run.read(1, "n1", "r0")).verdict())
        .isEqualTo(Verdict.VALID);
    assertMissed(
        under(
            redirects,
            Fault.strike(FaultKind.KILL_ALL, ScriptedRun.MEMBERS),
            run -> run.read(1, "n1", "r0")),
        "kill-all n1 n2 n3 missed");
  }

  @Test
  void aNewValueOnBothSidesOfACutShowsThatItMissed() throws IOException {
    assertMissed(
        under(
            Promises.sequential(),
            CUT_N1,
            run -> {
              run.write(0, "n2", "r0");
              run.read(1, "n3", "r0");
              run.read(2, "n1", "r0");
            }),
        "both n3 and n1 served it");
  }

  @Test
  void oldValuesAndOneSidesNewsShowNothing() throws IOException {
    Results results =
        under(
            Promises.sequential(),
            CUT_N1,
            run -> {
              run.read(1, "n1", "r0");
              run.read(2, "n2", "r0");
              run.write(0, "n1", "r0"); // As by a client that takes all writes to n2
              run.read(1, "n2", "r0");
              run.read(2, "n3", "r0");
            });
    assertThat(results.verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void aMissThatTheHarnessSawIsUnknown() throws IOException {
    assertMissed(
        under(
            Promises.sequential(),
            CUT_N1,
            run ->
                run.history.note(
                    Recorder.FAULT_MISSED, Map.of("fault", "the cut", "how", "they met."))),
        "the cut missed: they met.");
  }

  @Test
  void aFullDiskThatNoOperationFeltIsListedAsNotTried() throws IOException {
    Fault full = Fault.strike(FaultKind.DISK_FULL, List.of("n1"));
    assertThat(under(Promises.sequential(), full, run -> run.write(0, "n1", "r0")).untried())
        .anyMatch(phrase -> phrase.startsWith("disk-full: no operation failed"));
    assertThat(under(Promises.sequential(), full, run -> run.failWrite(0, "n1")).untried())
        .noneMatch(phrase -> phrase.contains("disk-full"));
  }

  @Test
  void theResultsSayWhatWasNotTried() throws IOException {
    Results results = under(Promises.sequential(), CUT_N1, run -> {});
    assertThat(results.untried())
        .singleElement()
        .asString()
        .contains("partition-ring", "kill, pause, power", "not in --nemesis")
        .doesNotContain("partition-one,");
    assertThat(store.resolve("latest/report.html")).content().contains("Not tried");
  }
}
