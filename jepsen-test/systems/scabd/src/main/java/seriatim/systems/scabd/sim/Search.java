package seriatim.systems.scabd.sim;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.analysis.Results;
import seriatim.harness.store.Reached;
import seriatim.harness.util.Parallel;
import seriatim.systems.scabd.Rare;
import seriatim.systems.scabd.Sightings;
import seriatim.systems.scabd.bugs.Bug;

/**
 * Runs seeds in order on every core, until one gives a history that is not sequentially consistent,
 * or whose only fault is that it breaks the bound on the lag. A seed that fails only another check
 * is remembered, and the search goes on for a while, for one that clients could see. Every seed
 * before the one reported has been run, so threads do not change the answer.
 */
final class Search {
  private static final long NONE = Long.MAX_VALUE;

  /** A thousand times what a run usually takes. */
  private static final Duration HANG = Duration.ofSeconds(30);

  private final Watchdog watchdog = new Watchdog(HANG);
  private final Sightings sightings = new Sightings();
  private final long firstSeed;
  private final long furtherSeeds;
  private final Optional<Bug> bug;
  private final AtomicLong taken = new AtomicLong();
  private final AtomicLong firstVisible = new AtomicLong(NONE);
  private final AtomicLong firstInvalid = new AtomicLong(NONE);
  private final AtomicLong firstUnknown = new AtomicLong(NONE);
  private final LongAdder seeds = new LongAdder();
  private final LongAdder operations = new LongAdder();

  /** After a seed that fails only another check, it tries at most {@code furtherSeeds} more. */
  Search(long firstSeed, Optional<Bug> bug, long furtherSeeds) {
    this.furtherSeeds = furtherSeeds;
    this.firstSeed = firstSeed;
    this.bug = bug;
  }

  /**
   * Runs up to {@code count} seeds. The first is run even if {@code inTime} is false at once.
   *
   * @throws Breakdown if the node's code hangs, or throws outside a node
   * @throws LinkageError if the node's classes do not fit the simulator
   */
  void run(long count, BooleanSupplier inTime) throws InterruptedException {
    int cores = Runtime.getRuntime().availableProcessors();
    ExecutorService threads = Executors.newFixedThreadPool(cores, Parallel.daemons("sim"));
    CompletionService<Boolean> workers = new ExecutorCompletionService<>(threads);
    try {
      for (int core = 0; core < cores; core++) {
        Future<Boolean> unused = workers.submit(() -> work(count, inTime), true);
      }
      for (int working = cores; working > 0; watchdog.look()) {
        Future<Boolean> ended = workers.poll(1, TimeUnit.SECONDS);
        if (ended != null && ended.get()) {
          working--;
        }
      }
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      threads.shutdownNow();
    }
  }

  private void work(long count, BooleanSupplier inTime) {
    while (!Thread.currentThread().isInterrupted() && (taken.get() == 0 || inTime.getAsBoolean())) {
      long index = taken.getAndIncrement();
      if (index >= Math.min(count, firstVisible.get())
          || index - furtherSeeds > firstInvalid.get()) {
        return;
      }
      try {
        judge(index);
      } catch (RuntimeException | ExceptionInInitializerError | StackOverflowError e) {
        long seed = firstSeed + index;
        throw Breakdown.isTheNodes(e)
            ? new Breakdown(seed, "the node's code threw " + e, e.getStackTrace())
            : new IllegalStateException("the simulator failed on seed " + seed, e);
      }
    }
  }

  private void judge(long index) {
    Scenario scenario = Scenario.of(firstSeed + index);
    Execution execution = watchdog.watch(scenario.seed(), () -> Execution.of(scenario, bug));
    History history = execution.history();
    sightings.addAll(execution.sightings());
    Verdict sequential;
    boolean lags = false;
    if (firstInvalid.get() < index) {
      sequential = Checker.of(Model.SEQUENTIAL).maxAnomalies(1).check(history).verdict();
    } else {
      Results results = Analysis.of(scenario.describe(bug, Instant.EPOCH), history);
      sequential = results.sequential().verdict();
      lags = SimStore.onlyLags(results);
      if (results.verdict() != Verdict.VALID) {
        (results.verdict() == Verdict.INVALID ? firstInvalid : firstUnknown)
            .accumulateAndGet(index, Math::min);
      }
    }
    if (sequential == Verdict.INVALID || lags) {
      firstVisible.accumulateAndGet(index, Math::min);
    }
    seeds.increment();
    operations.add(history.operations().size());
  }

  /** The seed that stands for the search: its worst, or its first if all were valid. */
  long verdictSeed() {
    return firstSeed
        + Stream.of(firstVisible, firstInvalid, firstUnknown)
            .mapToLong(AtomicLong::get)
            .filter(index -> index != NONE)
            .findFirst()
            .orElse(0);
  }

  Verdict verdict() {
    return firstInvalid.get() != NONE
        ? Verdict.INVALID
        : firstUnknown.get() != NONE ? Verdict.UNKNOWN : Verdict.VALID;
  }

  Reached reached() {
    return new Reached(sightings.in(Rare.Where.SIMULATOR), List.of());
  }

  long seeds() {
    return seeds.sum();
  }

  long operations() {
    return operations.sum();
  }
}
