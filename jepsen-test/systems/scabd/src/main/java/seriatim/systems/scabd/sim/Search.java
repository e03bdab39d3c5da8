package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.analysis.Results;
import seriatim.harness.util.Parallel;
import seriatim.systems.scabd.bugs.Bug;

/**
 * Runs seeds in order on every core, until one gives a history that is not sequentially consistent.
 * A seed that fails only another check is remembered, and the search goes on for one that clients
 * could see. Every seed before the one reported has been run, so threads do not change the answer.
 */
final class Search {
  private static final long NONE = Long.MAX_VALUE;

  private final long firstSeed;
  private final Optional<Bug> bug;
  private final AtomicLong taken = new AtomicLong();
  private final AtomicLong firstVisible = new AtomicLong(NONE);
  private final AtomicLong firstInvalid = new AtomicLong(NONE);
  private final AtomicLong firstUnknown = new AtomicLong(NONE);
  private final LongAdder seeds = new LongAdder();
  private final LongAdder operations = new LongAdder();

  Search(long firstSeed, Optional<Bug> bug) {
    this.firstSeed = firstSeed;
    this.bug = bug;
  }

  /** Runs up to {@code count} seeds. The first is run even if {@code inTime} is false at once. */
  void run(long count, BooleanSupplier inTime) throws IOException {
    List<Integer> cores =
        IntStream.range(0, Runtime.getRuntime().availableProcessors()).boxed().toList();
    Parallel.each(
        cores,
        core -> {
          while (taken.get() == 0 || inTime.getAsBoolean()) {
            long index = taken.getAndIncrement();
            if (index >= Math.min(count, firstVisible.get())) {
              return;
            }
            try {
              judge(index);
            } catch (RuntimeException e) {
              firstVisible.set(0); // Stops the other threads.
              throw new IllegalStateException(
                  "the simulator failed on seed " + (firstSeed + index), e);
            }
          }
        });
  }

  private void judge(long index) {
    Scenario scenario = Scenario.of(firstSeed + index);
    History history = Execution.of(scenario, bug).history();
    Verdict sequential;
    if (firstInvalid.get() < index) {
      sequential = Checker.of(Model.SEQUENTIAL).maxAnomalies(1).check(history).verdict();
    } else {
      Results results = Analysis.of(scenario.describe(bug, Instant.EPOCH), history);
      sequential = results.sequential().verdict();
      if (results.verdict() != Verdict.VALID) {
        (results.verdict() == Verdict.INVALID ? firstInvalid : firstUnknown)
            .accumulateAndGet(index, Math::min);
      }
    }
    if (sequential == Verdict.INVALID) {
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

  long seeds() {
    return seeds.sum();
  }

  long operations() {
    return operations.sum();
  }
}
