package seriatim.harness.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import seriatim.checker.Verdict;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;

class CasChecksTest {
  @TempDir Path store;

  private static Finding finding(Results results, String name) {
    return results.findings().stream()
        .filter(each -> each.name().equals(name))
        .findAny()
        .orElseThrow();
  }

  @Test
  void aRunNeedsASuccessAndARefusal() throws Exception {
    for (int kinds = 1; kinds <= 3; kinds++) {
      ScriptedRun run = new ScriptedRun(Promises.sequential(), "none");
      run.write(0, "n1", "r0");
      run.cas(0, "n1", "r0", kinds == 2 ? Completion.fail("not-supported") : Completion.written());
      if (kinds > 1) {
        run.refusedCas(0, "n1", "r0");
      }
      run.work();
      run.finish();
      Results results = run.analyze(store);
      assertThat(results.verdict()).isEqualTo(kinds == 3 ? Verdict.VALID : Verdict.UNKNOWN);
      assertThat(finding(results, "successes").summary())
          .contains(
              (kinds == 2 ? 0 : 1)
                  + " compare-and-sets succeeded, and "
                  + (kinds > 1 ? 1 : 0)
                  + " were refused");
    }
  }

  @Test
  void theValueThatACompareAndSetReplacedIsKnownToBeOlder() throws Exception {
    ScriptedRun run = new ScriptedRun(Promises.sequential(), "none");
    run.work();
    run.cas(1, "n2", "r0", Completion.written());
    run.pass(6);
    run.finish(
        (process, node) -> {
          run.read(process, node, "marker-0");
          run.op(process, node, "r0", null, Completion.read("10"));
        });
    assertThat(run.analyze(store).loss().orElseThrow().summary())
        .contains("cas \"r0\" from 10 to 12");
  }

  private Verdict progress(Promises promises, Completion casEnd) throws Exception {
    ScriptedRun run = new ScriptedRun(promises, "kill-one");
    run.work();
    run.under(
        Fault.strike(FaultKind.KILL_ONE, List.of("n3")),
        1,
        () -> {
          for (int i = 0; i < 12; i++) {
            run.read(0, "n1", "r0");
            run.refusedCas(0, "n1", "r0");
            run.cas(0, "n1", "r0", casEnd);
            run.pass(1);
          }
        });
    run.finish();
    return finding(run.analyze(store), "progress").verdict();
  }

  @Test
  void aSuccessIsProgressAndARefusalIsNot() throws Exception {
    assertThat(progress(Promises.sequential(), Completion.written())).isEqualTo(Verdict.VALID);
    assertThat(progress(Promises.sequential(), Completion.fail("down"))).isEqualTo(Verdict.INVALID);
    assertThat(progress(Promises.sequential().withEveryNodeNeeded(), Completion.fail("down")))
        .isEqualTo(Verdict.VALID);
  }

  @Test
  void finalReadsMayBeSharedAmongProcessesThatAreEachOrdered() throws Exception {
    for (Promises promises : List.of(Promises.linearizable(), Promises.sequential())) {
      for (boolean rereads : List.of(true, false)) {
        ScriptedRun run = new ScriptedRun(promises, "none");
        run.write(0, "n1", "r1");
        run.work();
        run.finish(
            (process, node) -> {
              run.read(process, node, "marker-0");
              run.read(process, node, "r0");
              run.read(process + 10, node, rereads ? "marker-0" : "r0");
              run.read(process + 10, node, "r1");
            });
        assertThat(finding(run.analyze(store), "final-reads").verdict())
            .isEqualTo(rereads || promises.isLinearizable() ? Verdict.VALID : Verdict.UNKNOWN);
      }
    }
  }
}
