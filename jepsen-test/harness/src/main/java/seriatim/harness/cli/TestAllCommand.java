package seriatim.harness.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Results;
import seriatim.harness.api.UsageException;
import seriatim.harness.report.Report;
import seriatim.harness.report.RunIndex;
import seriatim.harness.report.suite.JunitXml;
import seriatim.harness.report.suite.SuiteTable;
import seriatim.harness.report.suite.Trial;
import seriatim.harness.run.TestPlan;
import seriatim.harness.run.TestRun;
import seriatim.harness.store.RunFolder;
import seriatim.harness.workload.Workload;

/** {@code seriatim test-all}. */
@Command(
    name = "test-all",
    description = "Test every algorithm with every workload under every mix of faults.")
public final class TestAllCommand implements Subcommand {

  @Spec private CommandSpec spec;

  @Option(
      names = "--algorithm",
      paramLabel = "A",
      split = ",",
      description = "Only these algorithms.")
  private List<String> algorithms = new ArrayList<>();

  @Option(
      names = "--workload",
      paramLabel = "W",
      split = ",",
      description = "Only these workloads.")
  private List<String> workloads = new ArrayList<>();

  @Option(
      names = "--nemesis",
      paramLabel = "A,B",
      description =
          "One mix of faults, as for test. Repeat the flag for more. Default: test's own mix, and reset,delay,kill, with loss where delay is not possible.")
  private List<String> mixes = new ArrayList<>();

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Write the JUnit XML here too. It is always in the suite's folder.")
  private @Nullable Path junit;

  @Mixin private RunOptions options;

  @Override
  public Integer call() throws IOException, InterruptedException {
    int repeats = options.testCount();
    List<TestPlan> matrix = matrix(options.firstSeed());
    if (junit != null) {
      JunitXml.prepare(junit);
    }
    Path folder = RunFolder.createForSuite(options.store(), Instant.now());
    PrintWriter err = spec.commandLine().getErr();
    List<Trial> trials = new ArrayList<>();
    for (int repeat = 0; repeat < repeats; repeat++) {
      for (TestPlan plan : repeat == 0 ? matrix : matrix(options.firstSeed() + trials.size())) {
        err.printf(Locale.ROOT, "[%d/%d] ", trials.size() + 1, (long) repeats * matrix.size());
        Trial trial = run(plan, trials.isEmpty(), err);
        err.println(trial.passed() ? trial.outcome() : trial.details());
        trials.add(trial);
      }
    }
    String xml = JunitXml.of(trials);
    Path kept = Files.writeString(folder.resolve("junit.xml"), xml);
    PrintWriter out = spec.commandLine().getOut();
    out.println("\n" + SuiteTable.of(trials));
    out.println("JUnit XML: " + (junit != null ? Files.writeString(junit, xml) : kept));
    writeIndex(trials, folder, out);
    out.println(SuiteTable.totals(trials));
    if (trials.stream().anyMatch(trial -> trial.verdict().isEmpty())) {
      return ExitCode.TOOL_FAILED;
    }
    return ExitCode.of(
        trials.stream()
            .flatMap(trial -> trial.verdict().stream())
            .reduce(Verdict.VALID, Verdict::and));
  }

  /** The suite's verdict stands even if its index cannot be written. */
  private void writeIndex(List<Trial> trials, Path folder, PrintWriter out) {
    List<RunIndex.Entry> runs = new ArrayList<>();
    for (Trial trial : trials) {
      runs.add(
          new RunIndex.Entry(
              trial.outcome(),
              trial.reason(),
              Optional.of(trial.description()),
              trial.folder().map(RunFolder::path)));
    }
    Path index = folder.resolve("index.html");
    try {
      Files.writeString(index, RunIndex.ofRuns("Runs of test-all", runs, folder));
      out.println("Index:     " + index);
    } catch (IOException e) {
      spec.commandLine().getErr().println("seriatim: cannot write " + index + ": " + e);
    }
  }

  /** Plans one round whole, so that no bad flag shows up late. Each run has a seed of its own. */
  private List<TestPlan> matrix(long firstSeed) {
    List<@Nullable String> chosen =
        new ArrayList<>(algorithms.isEmpty() ? options.system().algorithms() : algorithms);
    if (chosen.isEmpty()) {
      chosen.add(null);
    }
    List<Workload> loads =
        workloads.isEmpty()
            ? List.of(Workload.values())
            : workloads.stream().map(Workload::named).toList();
    FaultChoice choice = options.faults();
    List<FaultChoice.Wish> faults =
        mixes.isEmpty()
            ? (choice.meant().isPresent()
                ? List.of(choice.usual())
                : List.of(choice.usual(), secondMix(choice)))
            : mixes.stream().map(choice::named).toList();
    List<TestPlan> plans = new ArrayList<>();
    for (String algorithm : chosen) {
      for (Workload workload : loads) {
        faults.forEach(
            mix -> plans.add(options.plan(algorithm, workload, mix, firstSeed + plans.size())));
      }
    }
    return plans;
  }

  private static FaultChoice.Wish secondMix(FaultChoice choice) {
    boolean delays = !choice.possible(List.of("delay")).words().isEmpty();
    return new FaultChoice.Wish(
        choice.possible(List.of("reset", delays ? "delay" : "loss", "kill")));
  }

  /** If the first run is refused, so is the suite. Later, there are results to keep. */
  private Trial run(TestPlan plan, boolean first, PrintWriter err) throws InterruptedException {
    long start = System.nanoTime();
    try {
      RunFolder folder = TestRun.run(plan, options.store(), err);
      Results results = Report.analyze(folder);
      return Trial.judged(results, folder, Duration.ofNanos(System.nanoTime() - start));
    } catch (IOException | RuntimeException e) {
      if (first && e instanceof UsageException refusal) {
        throw refusal;
      }
      return Trial.broken(plan.description(), e, Duration.ofNanos(System.nanoTime() - start));
    }
  }
}
