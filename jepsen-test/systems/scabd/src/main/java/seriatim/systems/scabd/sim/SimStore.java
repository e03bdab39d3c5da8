package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.LagCheck;
import seriatim.harness.analysis.Results;
import seriatim.harness.store.HistoryWriter;
import seriatim.harness.store.RunFolder;
import seriatim.systems.scabd.bugs.Bug;

/** Writes a seed's run, and the short form of its failure, into a run folder. */
final class SimStore {
  private static final int OUTLINE_LINES_MAX = 40;

  private record Failure(String name, Supplier<String> explanation) {}

  private SimStore() {}

  /** Runs the scenario again, into a new folder. Each node's log holds its part of the trace. */
  static RunFolder store(Scenario scenario, Optional<Bug> bug, Path store) throws IOException {
    Instant started = Instant.now().truncatedTo(java.time.temporal.ChronoUnit.MILLIS);
    RunFolder folder = RunFolder.create(store, scenario.describe(bug, started));
    EventQueue queue = new EventQueue();
    Trace trace = new Trace(queue, true);
    try (HistoryWriter history =
        new HistoryWriter(
            new java.io.BufferedOutputStream(Files.newOutputStream(folder.history())),
            queue::nowNanos)) {
      Simulation.run(new SimCluster(scenario, bug, queue, history, trace));
    }
    Files.writeString(
        folder.harnessLog(),
        started
            + " "
            + scenario
            + "\n"
            + started
            + " "
            + RunFolder.TIME_ZERO
            + "\n"
            + log(trace, "", started));
    for (String node : scenario.members()) {
      Files.createDirectories(folder.nodeLog(node).getParent());
      Files.writeString(folder.nodeLog(node), log(trace, node, started));
    }
    return folder;
  }

  private static String log(Trace trace, String node, Instant started) {
    return trace.lines().stream()
        .filter(line -> line.node().equals(node))
        .map(line -> started.plusNanos(line.nanos() / 1000 * 1000) + " " + line.text() + "\n")
        .collect(Collectors.joining());
  }

  /**
   * Shrinks a run that fails a consistency check, and writes {@code shrunk.edn} and {@code
   * trace.txt}.
   *
   * @return the short scenario as text, or empty if no such check failed
   */
  static Optional<String> shrink(
      Scenario scenario, Optional<Bug> bug, Results results, RunFolder folder) throws IOException {
    Optional<Function<History, Optional<Failure>>> check =
        onlyLags(results)
            ? scenario.promises().maxLag().map(SimStore::lagCheck)
            : results.failedCheck().map(SimStore::checkNamed);
    if (check.isEmpty()) {
      return Optional.empty();
    }
    Execution whole = Execution.of(scenario, bug);
    List<ReplayEvent> events =
        Shrinker.shrink(
            whole.events(),
            fewer ->
                check
                    .get()
                    .apply(Execution.replaying(fewer, scenario, bug, false).history())
                    .isPresent());
    Execution shrunk = Execution.replaying(events, scenario, bug, true);
    Optional<Failure> failure = check.get().apply(shrunk.history());
    if (failure.isEmpty()) {
      return Optional.of(
          "A replay of the run's operations and faults did not fail, so it was not shrunk. The nodes' logs hold its trace.\n");
    }
    folder.write("shrunk.edn", shrunk.history().toEdn(shrunk.history().operations()));
    String heading =
        String.format(
            Locale.ROOT,
            "Shrunk from %,d operations to %,d, with %d fault(s): %s.%n",
            whole.history().operations().size(),
            shrunk.history().operations().size(),
            events.stream().filter(ReplayEvent.Strike.class::isInstance).count(),
            failure.get().name());
    folder.write(
        "trace.txt",
        heading
            + "Line numbers are those of shrunk.edn.\n\n"
            + failure.get().explanation().get()
            + "\n\n"
            + text(shrunk.trace().stream()));
    List<Trace.Line> outline =
        shrunk.trace().stream()
            .filter(line -> line.node().isEmpty() || line.text().startsWith("process"))
            .toList();
    return Optional.of(
        heading
            + (outline.size() <= OUTLINE_LINES_MAX ? text(outline.stream()) : "")
            + "Its messages: "
            + folder.path().resolve("trace.txt")
            + "\n");
  }

  /** Whether the bound on the lag is all that the run breaks. */
  static boolean onlyLags(Results results) {
    return results.verdict() == Verdict.INVALID
        && results.decisive().stream().allMatch(finding -> finding.name().equals(Results.MAX_LAG));
  }

  private static Function<History, Optional<Failure>> lagCheck(Duration lag) {
    return history ->
        Optional.of(LagCheck.of(history, lag))
            .filter(finding -> finding.verdict() == Verdict.INVALID)
            .map(finding -> new Failure("write too far in the past", finding::summary));
  }

  private static Function<History, Optional<Failure>> checkNamed(String name) {
    Checker checker =
        Checker.of(name.equals(Results.LINEARIZABLE) ? Model.LINEARIZABLE : Model.SEQUENTIAL)
            .maxAnomalies(1);
    return history ->
        Optional.of(
                name.equals(Results.LOGICAL_TIME)
                    ? checker.checkLogicalTime(history)
                    : checker.check(history))
            .filter(result -> result.verdict() == Verdict.INVALID)
            .map(result -> new Failure(result.anomalies().get(0).name(), result::explanation));
  }

  private static String text(Stream<Trace.Line> lines) {
    return lines
        .map(
            line ->
                String.format(
                    Locale.ROOT,
                    "%9.2f ms  %-3s %s%n",
                    line.nanos() / 1e6,
                    line.node(),
                    line.text()))
        .collect(Collectors.joining());
  }
}
