package seriatim.harness.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.checker.Model;
import seriatim.harness.api.Db;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignSystem;
import seriatim.harness.cluster.Preferences;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.run.TestPlan;
import seriatim.harness.store.Description;
import seriatim.harness.workload.Workload;

/** The flags that all of a command's runs share, and the plans made from them. */
final class RunOptions {
  private static final int CONCURRENCY_MAX = 1000;
  private static final Pattern CONCURRENCY = Pattern.compile("([0-9]{1,6})(n?)");

  /** Flags that a rerun command sets itself, or that do not concern a single run. */
  private static final Set<String> PER_RUN =
      Set.of("--algorithm", "--workload", "--nemesis", "--seed", "--test-count", "--junit");

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--system",
      paramLabel = "NAME",
      description =
          "The system to test: a name, maelstrom, or with a slash a folder that holds system.toml. Default: scabd.")
  private String system = "scabd";

  @Option(names = "--bin", paramLabel = "FILE", description = "For maelstrom: the node's program.")
  private @Nullable Path program;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Set one of the system's options. Repeat the flag for more.")
  private List<String> assignments = new ArrayList<>();

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "What is checked: sequential or linearizable. Default: what the system promises.")
  private @Nullable Model model;

  @Option(
      names = "--time-limit",
      paramLabel = "S",
      converter = Seconds.class,
      description =
          "Seconds of load and faults. A run goes on until each fault asked for has had a turn. Default: 30, more on VMs.")
  private @Nullable Duration givenTimeLimit;

  @Option(
      names = "--concurrency",
      paramLabel = "C",
      description = "Client threads: a number, or so many per node, as in 3n. Default: 3n.")
  private String concurrency = "3n";

  @Option(
      names = "--rate",
      paramLabel = "R",
      description = "Operations a second over all clients, roughly; 0 for no limit. Default: 1000.")
  private double rate = 1000;

  @Option(
      names = "--test-count",
      paramLabel = "N",
      description = "Repeat with the next seeds. Default: 1.")
  private int testCount = 1;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Fixes the faults and each client's choices. Default: random.")
  private long seed = ThreadLocalRandom.current().nextInt(1_000_000_000);

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "Where runs are kept. Default: store.")
  private Path store = Path.of("store");

  @Option(names = "--node-jar", paramLabel = "JAR", description = "Test this build of the node.")
  private @Nullable Path nodeJar;

  @Option(
      names = "--upgrade-from",
      paramLabel = "JAR",
      description =
          "Start on this build, which for a folder is another folder, and replace the nodes one by one under load and faults.")
  private @Nullable Path upgradeFrom;

  @Option(
      names = "--bug",
      paramLabel = "NAME",
      description = "Plant a bug, to see it caught. `sim --list-bugs` names them.")
  private @Nullable String bug;

  @Option(
      names = "--op-timeout",
      paramLabel = "S",
      converter = Seconds.class,
      description =
          "Seconds that a client waits for an operation. Faults last a multiple of this. Default: 1, more on VMs.")
  private @Nullable Duration givenOpTimeout;

  @Option(
      names = "--start-timeout",
      paramLabel = "S",
      converter = Seconds.class,
      description =
          "Seconds that a node may take to start. Default: 60, for a folder or maelstrom 15, more on VMs.")
  private @Nullable Duration givenStartTimeout;

  @Mixin private ClusterOptions cluster;

  private @Nullable SystemUnderTest named;

  Path store() {
    return store;
  }

  SystemUnderTest system() {
    if (named == null) {
      named = Systems.named(system, program);
    }
    return named;
  }

  FaultChoice faults() {
    Preferences wanted = Preferences.of(system());
    return new FaultChoice(
        wanted.clusterFor(cluster.provider()).orElseGet(cluster::provider),
        wanted.faults(),
        wanted.ownFaults());
  }

  long firstSeed() {
    return seed;
  }

  int testCount() {
    if (testCount < 1) {
      throw new UsageException("--test-count must be at least 1, not " + testCount);
    }
    return testCount;
  }

  /** The plan of one run. Null chooses the default algorithm. */
  TestPlan plan(
      @Nullable String algorithmName, Workload workload, FaultChoice.Wish wish, long runSeed) {
    if (!(rate == 0 || (rate >= 0.001 && Double.isFinite(rate)))) {
      throw new UsageException("--rate must be at least 0.001, or 0 for no limit, not " + rate);
    }
    SystemUnderTest subject = system();
    Optional<String> algorithm = Systems.algorithm(subject, algorithmName);
    List<String> members = cluster.provider().members();
    Preferences wanted = Preferences.of(subject);
    ClusterProvider provider =
        wanted
            .clusterFor(cluster.provider())
            .orElseGet(
                () ->
                    cluster.providerFor(
                        wish.mix().kinds(members.size()), command.commandLine().getErr()::println));
    Duration opTimeout = Objects.requireNonNullElse(givenOpTimeout, wanted.opTimeout(provider));
    Duration startTimeout =
        Objects.requireNonNullElse(givenStartTimeout, wanted.startTimeout(provider));
    // Faults last a multiple of the time-out, so a slow cluster needs longer for as many of them.
    Duration timeLimit =
        Objects.requireNonNullElse(givenTimeLimit, provider.defaultOpTimeout().multipliedBy(30));
    Db db =
        subject.configure(
            new Systems.Choices(
                members,
                algorithm,
                readable("--node-jar", nodeJar),
                upgradeFrom(),
                Systems.bug(subject, bug),
                Systems.options(subject, assignments),
                opTimeout,
                /* isBenchmark= */ false,
                runSeed));
    FaultMix mix = faults().grant(wish, system, db, upgradeFrom != null);
    provider.requireSupport(mix.kinds(members.size()));
    Duration patience =
        Collections.max(List.of(Duration.ofSeconds(10), opTimeout.multipliedBy(10)));
    Map<String, String> obstacles = new LinkedHashMap<>();
    provider.obstacles().forEach((family, why) -> obstacles.put(family.label(), why));
    Description description =
        new Description(
            Main.version(),
            Instant.now(),
            subject.name(),
            algorithm,
            db.build(),
            provider.where(),
            members,
            workload.label(),
            mix,
            runSeed,
            model == null
                ? db.promises()
                : db.promises().withLinearizability(model == Model.LINEARIZABLE),
            patience,
            rerun(algorithm, workload, mix, runSeed),
            obstacles);
    return new TestPlan(
        description,
        db,
        provider,
        workload,
        timeLimit,
        threads(members.size()),
        rate,
        opTimeout,
        startTimeout);
  }

  private int threads(int nodeCount) {
    Matcher parts = CONCURRENCY.matcher(concurrency);
    int threads =
        parts.matches()
            ? Integer.parseInt(parts.group(1)) * (parts.group(2).isEmpty() ? 1 : nodeCount)
            : 0;
    if (threads < 1 || threads > CONCURRENCY_MAX) {
      throw new UsageException(
          "--concurrency must come to 1 to "
              + CONCURRENCY_MAX
              + " threads, written like 10 or 3n, not '"
              + concurrency
              + "'");
    }
    return threads;
  }

  /** A jar, or for a folder another folder. */
  Optional<Path> upgradeFrom() {
    return system() instanceof ForeignSystem
        ? Optional.ofNullable(upgradeFrom)
        : readable("--upgrade-from", upgradeFrom);
  }

  private static Optional<Path> readable(String flag, @Nullable Path file) {
    if (file != null && !(Files.isRegularFile(file) && Files.isReadable(file))) {
      throw new UsageException(flag + ": there is no readable file " + file);
    }
    return Optional.ofNullable(file);
  }

  private List<String> rerun(
      Optional<String> algorithm, Workload workload, FaultMix faults, long runSeed) {
    List<String> words = new ArrayList<>(List.of("test"));
    algorithm.ifPresent(name -> words.addAll(List.of("--algorithm", name)));
    words.addAll(
        List.of(
            "--workload",
            workload.label(),
            "--nemesis",
            faults.label(),
            "--seed",
            Long.toString(runSeed)));
    words.addAll(given(PER_RUN));
    return words;
  }

  /** The flags as the user gave them, apart from these. */
  List<String> given(Set<String> leftOut) {
    List<String> words = new ArrayList<>();
    for (picocli.CommandLine.Model.OptionSpec option :
        command.commandLine().getParseResult().matchedOptionsSet()) {
      if (leftOut.contains(option.longestName())) {
        continue;
      }
      if (option.arity().max() == 0) {
        words.add(option.longestName());
      } else {
        option
            .originalStringValues()
            .forEach(value -> words.addAll(List.of(option.longestName(), value)));
      }
    }
    return words;
  }
}
