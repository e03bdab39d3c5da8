package seriatim.harness.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.Preferences;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.gate.ClusterLane;
import seriatim.harness.gate.Gate;
import seriatim.harness.gate.Judgement;
import seriatim.harness.gate.Lane;
import seriatim.harness.report.suite.JunitXml;
import seriatim.harness.store.RunFolder;

/** {@code seriatim gate}. It takes the flags of {@code test}, and passes them on to each run. */
@Command(
    name = "gate",
    description = "Try a build in every way that fits one budget, and stop at the first failure.",
    footer = "%nHere --time-limit is the budget of the whole gate, and is 300 by default.")
public final class GateCommand implements Subcommand {
  private static final String TIME_LIMIT = "--time-limit";
  private static final Duration DEFAULT_BUDGET = Duration.ofMinutes(5);

  /** Flags that the gate sets for each run itself. */
  private static final Set<String> OWN =
      Set.of(TIME_LIMIT, "--seed", "--store", "--junit", "--upgrade-from");

  /** Flags that name machines, on which only one run fits at a time. */
  private static final Set<String> HOSTS = Set.of("--node", "--nodes", "--nodes-file", "--vagrant");

  @Spec private CommandSpec spec;

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Write the JUnit XML here too. It is always in the gate's folder.")
  private @Nullable Path junit;

  @Mixin private RunOptions options;

  @Override
  public Integer call() throws IOException, InterruptedException {
    ParseResult given = spec.commandLine().getParseResult();
    if (given.hasMatchedOption("--test-count")) {
      throw new UsageException("gate takes no --test-count: --time-limit decides how much it runs");
    }
    Duration budget = given.matchedOptionValue(TIME_LIMIT, DEFAULT_BUDGET);
    List<Lane> lanes = lanes(given, budget);
    if (junit != null) {
      JunitXml.prepare(junit);
    }
    Path folder = RunFolder.createFor("gate", options.store(), Instant.now());
    PrintWriter err = spec.commandLine().getErr();
    err.println("Gate of " + options.system().name() + ", seed " + options.firstSeed());
    err.flush();
    Path launcher = Path.of(System.getProperty("seriatim.home"), "bin", "seriatim");
    Judgement judgement = new Gate(launcher, folder, budget, err).run(lanes);

    Path kept = Files.writeString(folder.resolve("junit.xml"), judgement.junitXml());
    PrintWriter out = spec.commandLine().getOut();
    out.println(judgement.summary());
    out.println("Steps:  " + folder);
    out.println(
        "JUnit:  " + (junit == null ? kept : Files.writeString(junit, judgement.junitXml())));
    out.println(judgement.conclusion());
    out.flush();
    return judgement
        .verdict()
        .map(ExitCode::of)
        .orElse(judgement.hadBadInput() ? ExitCode.BAD_INPUT : ExitCode.TOOL_FAILED);
  }

  private List<Lane> lanes(ParseResult given, Duration budget) {
    SystemUnderTest system = options.system();
    Optional<String> bug = Systems.bug(system, given.matchedOptionValue("--bug", null));
    // A folder that names its faults knows best: one that keeps nothing on disk survives no kill.
    // Only the runs may ask for a cluster, since this process is outside their sandboxes.
    boolean namesFaults = Preferences.of(system).faults().isPresent();
    List<String> flags =
        new ArrayList<>(namesFaults ? List.of() : List.of("--nemesis", FaultMix.ALL));
    flags.addAll(options.given(OWN));
    Lane clusters =
        new ClusterLane(
            system.name(),
            system.algorithms(),
            options.upgradeFrom(),
            flags,
            options.firstSeed(),
            budget);
    List<Lane> lanes = new ArrayList<>(List.of(clusters));
    if (system instanceof Lane.Source source) {
      lanes.addAll(source.lanes(options.firstSeed(), file(given, "--node-jar"), bug));
    } else if (HOSTS.stream().noneMatch(given::hasMatchedOption)) {
      lanes.add(clusters);
    }
    return lanes;
  }

  private static Optional<Path> file(ParseResult given, String flag) {
    Path file = given.matchedOptionValue(flag, null);
    if (file != null && !Files.isRegularFile(file)) {
      throw new UsageException(flag + ": there is no readable file " + file);
    }
    return Optional.ofNullable(file);
  }
}
