package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.harness.api.UsageException;
import seriatim.harness.cli.ExitCode;
import seriatim.harness.cli.Subcommand;
import seriatim.harness.store.Reached;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;
import seriatim.harness.util.Shell;
import seriatim.systems.scabd.JarClasses;
import seriatim.systems.scabd.NodeJar;

/** {@code seriatim contract}. */
@Command(
    name = "contract",
    description = "Hold a build of the reference node to its documented behaviour.")
public final class ContractCommand implements Subcommand {
  /** Most of a clause's time goes on waiting. */
  private static final int AT_ONCE = 6;

  /** After so many times the patience with no clause ending, one has hung. */
  private static final int HANG = 8;

  private enum Outcome {
    KEPT,
    BROKEN,
    UNTRIED
  }

  private record Finding(String clause, Outcome outcome, String how) {}

  @Spec private CommandSpec spec;

  @Option(names = "--node-jar", paramLabel = "JAR", description = "Test this build of the node.")
  private @Nullable Path nodeJar;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Fixes the data and the commands. Default: random.")
  private long seed = ThreadLocalRandom.current().nextInt(1_000_000_000);

  @Option(
      names = "--clause",
      paramLabel = "A",
      split = ",",
      description = "Try only these clauses.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "Where to keep the nodes' logs. Default: store.")
  private Path store = Path.of("store");

  private final Map<String, Long> counts = new ConcurrentSkipListMap<>();

  @Override
  public Integer call() throws Exception {
    if (nodeJar != null && JarClasses.linked().isEmpty()) {
      return JarClasses.rerun(NodeJar.at(nodeJar), spec);
    }
    List<String> known = Clause.all().stream().map(Clause::name).toList();
    if (!known.containsAll(names)) {
      throw new UsageException("--clause takes only these: " + String.join(", ", known));
    }
    List<Clause> clauses =
        Clause.all().stream()
            .filter(each -> names.isEmpty() || names.contains(each.name()))
            .toList();
    Path folder = RunFolder.createFor("contract", store, Instant.now());
    System.setProperty("org.slf4j.simpleLogger.logFile", folder.resolve("nodes.log").toString());
    PrintWriter out = spec.commandLine().getOut();
    List<String> notTried = new ArrayList<>();
    Set<String> open = new LinkedHashSet<>();
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE, Parallel.daemons("clause"));
    CompletionService<Finding> findings = new ExecutorCompletionService<>(threads);
    for (Clause clause : clauses) {
      open.add(clause.name());
      Future<Finding> unused =
          findings.submit(() -> attempt(clause, folder.resolve(clause.name())));
    }
    threads.shutdown();
    while (!open.isEmpty()) {
      Future<Finding> next = findings.poll(HANG * Expect.patience().toSeconds(), TimeUnit.SECONDS);
      Finding finding =
          next == null
              ? new Finding(open.iterator().next(), Outcome.BROKEN, "the node hangs")
              : next.get();
      open.remove(finding.clause);
      String word = finding.outcome.name().toLowerCase(Locale.ROOT);
      out.println("  %-13s %-8s %s".formatted(finding.clause, word, finding.how).stripTrailing());
      if (finding.outcome == Outcome.BROKEN) {
        out.println("\nLogs:   " + folder + "\nRerun:  " + rerun(finding.clause));
        out.println("INVALID: the build breaks the clause " + finding.clause + ".");
        return ExitCode.INVALID;
      }
      if (finding.outcome == Outcome.UNTRIED) {
        notTried.add("the contract's " + finding.clause + ": " + finding.how);
      }
    }
    new Reached(counts, notTried).writeInto(folder);
    out.println("VALID: the build keeps " + (clauses.size() - notTried.size()) + " clause(s).");
    return ExitCode.VALID;
  }

  /** Whatever goes wrong in a trial is the build's doing: on a sound one, nothing throws. */
  private Finding attempt(Clause clause, Path folder) throws IOException {
    Path builtIn = Path.of(System.getProperty("seriatim.home"), "nodes", "scabd-node.jar");
    TestBed bed =
        new TestBed(
            folder,
            Objects.requireNonNullElse(nodeJar, builtIn),
            seed + clause.name().hashCode(),
            counts);
    try {
      clause.trial().run(bed);
      bed.close();
    } catch (Expect.Untried e) {
      bed.close();
      return new Finding(clause.name(), Outcome.UNTRIED, String.valueOf(e.getMessage()));
    } catch (Exception | LinkageError | AssertionError e) {
      // The bed stays open: its nodes may never stop, and they end with this process.
      String where =
          Arrays.stream(e.getStackTrace())
              .filter(frame -> frame.getClassName().endsWith("Clauses"))
              .findFirst()
              .map(frame -> " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
              .orElse("");
      return new Finding(
          clause.name(), Outcome.BROKEN, (e instanceof Expect.Broken ? e.getMessage() : e) + where);
    }
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
    return new Finding(clause.name(), Outcome.KEPT, "");
  }

  private String rerun(String clause) {
    List<String> words =
        new ArrayList<>(List.of(System.getProperty("seriatim.command", "./seriatim"), "contract"));
    words.addAll(List.of("--clause", clause, "--seed", Long.toString(seed)));
    if (nodeJar != null) {
      words.addAll(List.of("--node-jar", nodeJar.toString()));
    }
    return Shell.join(words);
  }
}
