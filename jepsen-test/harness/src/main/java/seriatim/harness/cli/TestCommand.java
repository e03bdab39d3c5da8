package seriatim.harness.cli;

import java.io.IOException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.checker.Verdict;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.run.TestPlan;
import seriatim.harness.run.TestRun;
import seriatim.harness.store.RunFolder;
import seriatim.harness.workload.Workload;

/** {@code seriatim test}. */
@Command(
    name = "test",
    description = "Start a cluster, break it under load, and check its history.")
public final class TestCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Option(
      names = "--algorithm",
      paramLabel = "A",
      description = "For scabd: sc-abd (the default), mw-abd or abd.")
  private @Nullable String algorithm;

  @Option(
      names = "--workload",
      paramLabel = "W",
      description = "What clients do: mixed (the default), register, litmus, hot-cold or rejoin.")
  private String workload = Workload.MIXED.label();

  @Option(
      names = "--nemesis",
      paramLabel = "A,B",
      completionCandidates = FaultWords.class,
      description =
          "Faults to mix, or none, or all that are possible. Default: partition,kill,pause, and power where it is possible. Choose from: ${COMPLETION-CANDIDATES}.")
  private @Nullable String nemesis;

  @Mixin private RunOptions options;

  @Override
  public Integer call() throws IOException, InterruptedException {
    FaultChoice.Wish faults =
        nemesis == null ? options.faults().usual() : options.faults().named(nemesis);
    Verdict worst = Verdict.VALID;
    // As in Jepsen, repeats stop at the first run that is not valid, which stays the latest.
    for (int i = 0; i < options.testCount() && worst == Verdict.VALID; i++) {
      TestPlan plan =
          options.plan(algorithm, Workload.named(workload), faults, options.firstSeed() + i);
      RunFolder folder = TestRun.run(plan, options.store(), spec.commandLine().getErr());
      worst = AnalyzeCommand.analyze(folder, spec.commandLine().getOut()).verdict();
    }
    return ExitCode.of(worst);
  }

  static final class FaultWords implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return FaultMix.choices().iterator();
    }
  }
}
