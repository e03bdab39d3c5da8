package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the prefix searches on problems whose values repeat, in rounds of ever more steps, so that
 * no one search takes all the time.
 */
final class RepeatedValues {
  private static final long FIRST_STEPS = 50_000;
  private static final long FIRST_STEPS_PER_OPERATION = 1000;

  private static final int LEAST_SLACK = 8;

  private RepeatedValues() {}

  /**
   * The operations that are left without those that saw a repeated value, or a value stored by one
   * of those. Their reads name their writes, and if they have no legal order, nor has the whole.
   */
  static int[] unambiguous(Problem problem) {
    int[] counts = problem.sourceCounts();
    ReadsFrom sources = new ReadsFrom(problem);
    boolean[] dropped = new boolean[problem.size];
    for (int op = 0; op < problem.size; op++) {
      if (problem.sees[op] != NONE && counts[problem.sees[op]] > 1) {
        sources.drop(op, dropped);
      }
    }
    return Ints.where(problem.size, op -> !dropped[op]);
  }

  /** Takes the registers in rounds, so that a hard one does not hide one that is invalid. */
  static Answer linearize(Problem problem, Budget budget) {
    Groups byKey = new Groups(problem.keyCount, problem.key);
    List<int[]> open = new ArrayList<>();
    for (int key = 0; key < problem.keyCount; key++) {
      open.add(byKey.toArray(key));
    }
    IntList order = new IntList();
    for (int round = 0; !open.isEmpty(); round++) {
      List<int[]> stillOpen = new ArrayList<>();
      for (int[] ops : open) {
        Answer answer = linearize(problem.subset(ops), round, budget);
        if (answer == null) {
          stillOpen.add(ops);
        } else if (answer.valid()) {
          Arrays.stream(answer.ops).forEach(op -> order.add(ops[op]));
        } else {
          return answer.renamed(ops);
        }
      }
      open = stillOpen;
    }
    return Answer.order(Zones.merge(problem, order.toArray()));
  }

  private static @Nullable Answer linearize(Problem register, int round, Budget budget) {
    if (register.readsNameTheirWrites()) {
      return Zones.solve(register, budget);
    }
    long steps = steps(register, round);
    Answer answer = attempt(() -> new TimedSearch(register, false, budget), steps, budget);
    if (answer != null || Ints.where(register.size, register::certain).length == register.size) {
      return answer;
    }
    // With no count of unknown operations to keep, there are far fewer states to rule out.
    Answer relaxed = budget.attempt(steps, new TimedSearch(register, true, budget)::run);
    if (relaxed == null || relaxed.valid()) {
      return null;
    }
    TimedSearch exact = new TimedSearch(register, false, budget);
    budget.attempt(steps, exact::dive);
    return exact.deadEnd();
  }

  static Answer interleave(Problem problem, List<Supplier<long[]>> hints, Budget budget) {
    ReadsFromGuesser guesser = new ReadsFromGuesser(problem);
    for (int round = 0; ; round++) {
      long[] hint = hints.get(round % hints.size()).get();
      long steps = steps(problem, round);
      Answer answer =
          attempt(() -> new InterleavingSearch(problem, hint, problem.size, budget), steps, budget);
      if (answer == null) {
        answer = budget.attempt(steps, () -> guesser.search(hint, budget));
      }
      for (long slack = LEAST_SLACK; answer == null && slack < problem.size; slack *= 4) {
        answer =
            budget.attempt(steps, new InterleavingSearch(problem, hint, (int) slack, budget)::dive);
      }
      if (answer != null) {
        return answer;
      }
    }
  }

  /** A dive, which is quick to find an order, then a full search, which can rule one out. */
  private static @Nullable Answer attempt(Supplier<PrefixSearch> fresh, long steps, Budget budget) {
    PrefixSearch dive = fresh.get();
    Answer answer = budget.attempt(steps, dive::dive);
    if (answer == null && dive.hopeless()) {
      return dive.deadEnd();
    }
    return answer != null ? answer : budget.attempt(steps, fresh.get()::run);
  }

  private static long steps(Problem problem, int round) {
    return (FIRST_STEPS + FIRST_STEPS_PER_OPERATION * problem.size) << Math.min(2 * round, 24);
  }
}
