package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides a part of a problem by guessing each observer's source, and solving as if values were
 * unique. It costs one such solve where the likeliest guesses are right.
 *
 * <p>Any write of the whole problem may be a source, so a conflict in the part refutes the whole. A
 * conflict rules out the source of the latest observer in it, for as long as the earlier ones keep
 * theirs. When an observer has no source left, the reasons together blame an earlier one. A
 * conflict that rests on no guess is the answer.
 */
final class SourceSearch {
  private static final int STEPS_PER_OPERATION = 60;
  private static final int STEPS_PER_TRIAL = 1000;
  private static final int MOST_FOCUS = 60;

  private final Sources sources;
  private final Problem problem;
  private final Solver solver;
  private final Budget budget;
  private final Guess guess;
  private final Map<Integer, Doubt> doubts = new HashMap<>();

  /** The operations of the latest conflicts, on which a new guess is tried first. */
  private int[] focus = {};

  private int lastChanged = NONE;

  /** That these operations have no legal order while these observers have these sources. */
  @SuppressWarnings("ArrayRecordComponent") // They are never compared.
  private record Reason(int[] ops, int[] observers, int[] from) {}

  /** An observer whose guess has been in a conflict. */
  private static final class Doubt {
    final Sources.Choices choices;
    final Map<Integer, Reason> ruledOut = new HashMap<>();
    int next;

    Doubt(Sources.Choices choices) {
      this.choices = choices;
    }
  }

  /**
   * @param part ascending
   * @param heeded which observers to find a source for. The others are blind, or if they are
   *     refusals, left out. A read may be blind only if no heeded observer accepts its value.
   */
  SourceSearch(Sources sources, int[] part, IntPredicate heeded, Solver solver, Budget budget) {
    this.sources = sources;
    this.problem = sources.problem;
    this.solver = solver;
    this.budget = budget;
    budget.spend(8L * part.length);
    int[] ops =
        Ints.pick(
            part, Ints.where(part.length, i -> !problem.refuses(part[i]) || heeded.test(part[i])));
    int[] from = new int[ops.length];
    Arrays.setAll(
        from,
        i -> sources.observes(ops[i]) && heeded.test(ops[i]) ? sources.likeliest(ops[i]) : NONE);
    guess = new Guess(problem, ops, from);
  }

  /** Heeds only the observers that have at most so many sources. */
  static SourceSearch upTo(int most, Sources sources, int[] part, Solver solver, Budget budget) {
    return new SourceSearch(sources, part, op -> sources.count(op) <= most, solver, budget);
  }

  /** An order of the part and its sources, or a conflict. It can be cut short and run again. */
  Answer run() {
    return Objects.requireNonNull(run(Long.MAX_VALUE));
  }

  /** Returns null rather than solve the whole part more than {@code passes} times. */
  @Nullable Answer run(long passes) {
    for (long left = passes; ; ) {
      Guess trial = new Guess(problem, focus, sourcesOf(focus));
      Answer answer = focus.length == 0 ? null : solve(trial);
      if (answer == null || answer.valid()) {
        if (left-- == 0) {
          return null;
        }
        trial = guess;
        answer = solve(trial);
        if (answer.valid()) {
          return answer;
        }
      }
      Guess conflict = narrow(trial.blamed(answer.ops));
      focus = focus.length > MOST_FOCUS ? conflict.ops : Ints.union(focus, conflict.ops);
      int[] refutation = backtrack(reason(conflict));
      if (refutation != null) {
        return Answer.conflict(refutation);
      }
    }
  }

  private Answer solve(Guess trial) {
    budget.spend(STEPS_PER_TRIAL + (long) STEPS_PER_OPERATION * trial.ops.length);
    return trial.solve(solver);
  }

  /** Frees a conflict of the guesses that it does not need. */
  private Guess narrow(Guess conflict) {
    Guess narrowed = conflict;
    for (int i = conflict.ops.length - 1; i >= 0; i--) {
      if (isGuessed(narrowed, conflict.ops[i])) {
        Guess trial = narrowed.relaxed(conflict.ops[i]);
        Answer answer = solve(trial);
        narrowed = answer.valid() ? narrowed : trial.blamed(answer.ops);
      }
    }
    return narrowed;
  }

  private boolean isGuessed(Guess part, int op) {
    return part.sourceOf(op) != NONE && sources.count(op) > 1;
  }

  /** A write that is in the conflict only as a source comes back with its observer. */
  private Reason reason(Guess conflict) {
    int[] ops = conflict.ops;
    int[] seen = Ints.union(conflict.from, new int[0]);
    int[] own =
        Ints.where(
            ops.length, i -> conflict.from[i] != NONE || Arrays.binarySearch(seen, ops[i]) < 0);
    int[] guessed = Ints.where(ops.length, i -> isGuessed(conflict, ops[i]));
    return new Reason(
        Ints.pick(ops, own), Ints.pick(ops, guessed), Ints.pick(conflict.from, guessed));
  }

  /** Changes one guess. If none is to blame, returns the operations that have no legal order. */
  private int @Nullable [] backtrack(Reason first) {
    Reason reason = first;
    while (reason.observers.length > 0) {
      int last = reason.observers.length - 1;
      int op = reason.observers[last];
      Reason earlier =
          new Reason(
              reason.ops, Arrays.copyOf(reason.observers, last), Arrays.copyOf(reason.from, last));
      Doubt doubt = doubts.computeIfAbsent(op, unused -> new Doubt(sources.choices(op, guess.ops)));
      doubt.ruledOut.put(reason.from[last], earlier);
      int[] live = doubt.choices.live();
      doubt.next = lastChanged == op ? doubt.next : 0;
      while (doubt.next < live.length && holds(doubt.ruledOut.get(live[doubt.next]))) {
        doubt.next++;
      }
      if (doubt.next < live.length) {
        guess.from[Arrays.binarySearch(guess.ops, op)] = live[doubt.next];
        lastChanged = op;
        return null;
      }
      reason = exhausted(op, doubt, earlier);
    }
    return reason.ops;
  }

  /** Why an observer has no source left. An unknown one needs what showed that it happened. */
  private Reason exhausted(int op, Doubt doubt, Reason latest) {
    List<Reason> reasons = new ArrayList<>();
    for (int source : doubt.choices.live()) {
      reasons.add(Objects.requireNonNull(doubt.ruledOut.get(source)));
    }
    if (reasons.isEmpty() && !problem.certain(op)) {
      reasons.add(latest);
    }
    IntList ops = new IntList();
    IntList observers = new IntList();
    for (Reason reason : reasons) {
      budget.spend(reason.ops.length);
      ops.addAll(reason.ops);
      observers.addAll(reason.observers);
    }
    int[] own =
        doubt.choices.covered().length == 0
            ? new int[] {op}
            : new int[] {op, doubt.choices.cover()};
    int[] blamed = Ints.union(observers.toArray(), new int[0]);
    return new Reason(Ints.union(ops.toArray(), own), blamed, sourcesOf(blamed));
  }

  private boolean holds(@Nullable Reason reason) {
    budget.spend(8);
    return reason != null && Arrays.equals(reason.from, sourcesOf(reason.observers));
  }

  private int[] sourcesOf(int[] ops) {
    int[] from = new int[ops.length];
    Arrays.setAll(from, i -> guess.sourceOf(ops[i]));
    return from;
  }
}
