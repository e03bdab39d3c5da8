package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Results;
import seriatim.harness.api.UsageException;
import seriatim.harness.cli.ExitCode;
import seriatim.harness.cli.Seconds;
import seriatim.harness.cli.Subcommand;
import seriatim.harness.cli.Systems;
import seriatim.harness.report.Report;
import seriatim.harness.report.Summary;
import seriatim.harness.run.ProgressLine;
import seriatim.harness.store.Reached;
import seriatim.harness.store.RunFolder;
import seriatim.systems.scabd.JarClasses;
import seriatim.systems.scabd.NodeJar;
import seriatim.systems.scabd.ScAbdSystem;
import seriatim.systems.scabd.bugs.Bug;

/** {@code seriatim sim}. */
@Command(
    name = "sim",
    description =
        "Search for a failure of the reference node on a simulated clock, network and disk.")
public final class SimCommand implements Subcommand {
  private static final Duration DEFAULT_TIME_LIMIT = Duration.ofSeconds(30);

  /** A failure that clients could see is the better report, and worth a second or two more. */
  private static final long FURTHER_SEEDS = 100;

  @Spec private CommandSpec spec;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The first seed to try. Default: random.")
  private long seed = ThreadLocalRandom.current().nextInt(1_000_000_000);

  @Option(names = "--seeds", paramLabel = "COUNT", description = "Stop after this many seeds.")
  private @Nullable Long seeds;

  @Option(
      names = "--time-limit",
      paramLabel = "S",
      converter = Seconds.class,
      description = "Stop after this many seconds. Default: 30, or none with --seeds.")
  private @Nullable Duration timeLimit;

  @Option(
      names = "--node-jar",
      paramLabel = "JAR",
      description = "Simulate the classes of this build of the node.")
  private @Nullable Path nodeJar;

  @Option(names = "--bug", paramLabel = "NAME", description = "Plant a bug, to see it caught.")
  private @Nullable String bugName;

  @Option(names = "--list-bugs", description = "List the bugs that can be planted.")
  private boolean listBugs;

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "Where to keep the failing run, or else the first. Default: store.")
  private Path store = Path.of("store");

  @Override
  public Integer call() throws Exception {
    PrintWriter out = spec.commandLine().getOut();
    if (listBugs) {
      Arrays.stream(Bug.values())
          .forEach(bug -> out.printf("%-21s%s%n", bug.label(), bug.description()));
      return ExitCode.VALID;
    }
    if (seeds != null && seeds < 1) {
      throw new UsageException("--seeds must be at least 1, not " + seeds);
    }
    RunFolder.prepare(store);
    if (nodeJar == null || JarClasses.linked().isPresent()) {
      return simulate(out);
    }
    NodeJar jar = NodeJar.at(nodeJar);
    try {
      return JarClasses.rerun(jar, spec);
    } catch (LinkageError e) {
      String why = "the insides of " + jar.label() + " do not fit this simulator (" + e + ")";
      new Reached(Map.of(), List.of("the simulator: " + why))
          .writeInto(RunFolder.createFor("sim", store, Instant.now()));
      out.println("UNKNOWN: not tried, because " + why + ".");
      out.println("Use the Seriatim that was built with that jar. `test` needs only its flags.");
      return ExitCode.UNKNOWN;
    }
  }

  private int simulate(PrintWriter out) throws IOException, InterruptedException {
    Optional<Bug> bug = Systems.bug(new ScAbdSystem(), bugName).map(Bug::named);
    Search search = new Search(seed, bug, FURTHER_SEEDS);
    String searched;
    try {
      searched = search(search);
    } catch (Breakdown e) {
      out.println("Seed " + e.seed() + " is invalid: " + e.getMessage());
      out.println("Rerun:  " + Scenario.of(e.seed()).describe(bug, Instant.now()).rerunCommand());
      out.println("INVALID: the node's code hung or threw.");
      return ExitCode.INVALID;
    }

    Scenario scenario = Scenario.of(search.verdictSeed());
    RunFolder folder = SimStore.store(scenario, bug, store);
    Results results = Report.analyze(folder);
    if (results.verdict() != search.verdict()) {
      throw new IllegalStateException(
          "seed "
              + scenario.seed()
              + " was "
              + search.verdict()
              + ", and "
              + results.verdict()
              + " when run again");
    }
    search.reached().writeInto(folder.path());
    out.println(searched);
    if (results.verdict() == Verdict.VALID) {
      out.print(search.reached().table());
      out.println("The first seed's run: " + folder.path());
      out.println("VALID: every seed passed every check.");
    } else {
      out.println(
          "Seed "
              + scenario.seed()
              + " is "
              + results.verdict()
              + ": "
              + results.description().headline());
      SimStore.shrink(scenario, bug, results, folder).ifPresent(text -> out.print("\n" + text));
      out.print(Summary.of(results, folder));
    }
    out.flush();
    return ExitCode.of(results.verdict());
  }

  /** Runs the search, and says how far it got. */
  @SuppressWarnings("try") // The progress line only needs closing.
  private String search(Search search) throws InterruptedException {
    long start = System.nanoTime();
    long limitNanos =
        timeLimit != null
            ? timeLimit.toNanos()
            : seeds != null ? Long.MAX_VALUE : DEFAULT_TIME_LIMIT.toNanos();
    Supplier<String> status =
        () -> {
          double seconds = (System.nanoTime() - start) / 1e9;
          return String.format(
              Locale.ROOT,
              "%,d seeds from %d, %,d operations in %.1f s (%,.0f a second)",
              search.seeds(),
              seed,
              search.operations(),
              seconds,
              search.operations() / seconds);
        };
    try (ProgressLine line = new ProgressLine(spec.commandLine().getErr(), status)) {
      search.run(
          seeds != null ? seeds : Long.MAX_VALUE, () -> System.nanoTime() - start < limitNanos);
    }
    return "Checked " + status.get() + ".";
  }
}
