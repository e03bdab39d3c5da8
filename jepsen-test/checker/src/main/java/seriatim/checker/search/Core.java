package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A few operations that have no legal order, whichever writes of the whole problem they saw. This
 * is what a conflict shrinks to where reads do not name their writes.
 */
public final class Core {
  private static final long STEPS_PER_TRIAL = 30_000_000;
  private static final long STEPS_IN_ALL = 300_000_000;
  private static final int FIRST_REACH = 4;

  public final Problem problem;
  public final Sources sources;
  private final Solver solver;
  private final Budget budget;
  private final Set<Integer> blind = new HashSet<>();
  private int[] ops;
  private boolean minimal;

  private Core(Sources sources, int[] ops, Solver solver, Budget budget) {
    this.problem = sources.problem;
    this.sources = sources;
    this.ops = ops;
    this.solver = solver;
    this.budget = budget;
  }

  /** Shrinks a conflict, given by origin, as far as a fixed amount of work allows. */
  public static Core of(Problem problem, int[] conflict, Solver solver, Budget budget) {
    Core core = new Core(solver.sources(problem), problem.indicesOf(conflict), solver, budget);
    core.minimal = Boolean.TRUE.equals(budget.attempt(STEPS_IN_ALL, core::shrink));
    return core;
  }

  /**
   * Looks for a conflict in ever longer stretches around the operation, given by origin, at which a
   * search got stuck. Returns it by origin, or null if a fixed amount of work finds none.
   */
  public static int @Nullable [] near(Problem problem, int stuck, Solver solver, Budget budget) {
    Sources sources = solver.sources(problem);
    int middle = Arrays.binarySearch(problem.origin, stuck);
    int[] related = solver.related(problem, middle);
    int at = Arrays.binarySearch(related, middle);
    long stopAt = budget.steps() + STEPS_IN_ALL;
    for (long reach = FIRST_REACH; budget.steps() < stopAt; reach += reach / 2) {
      long most = reach;
      int[] near =
          Ints.where(related.length, i -> Math.abs(i - at) <= most || !problem.certain(related[i]));
      Core part = new Core(sources, Ints.pick(related, near), solver, budget);
      Answer answer = part.decide(part.ops);
      if (answer != null && !answer.valid()) {
        return Ints.pick(problem.origin, answer.ops);
      }
      if (near.length == related.length) {
        break;
      }
    }
    return null;
  }

  /** Ascending. */
  public int[] ops() {
    return ops.clone();
  }

  /** Whether each operation is known to be needed. */
  public boolean minimal() {
    return minimal;
  }

  /** Whether it matters which write the operation saw. */
  public boolean heeds(int op) {
    return sources.observes(op) && !blind.contains(op);
  }

  public Sources.Choices choices(int op) {
    return sources.choices(op, ops);
  }

  /**
   * Tries one source for each of {@code observers}, which are ascending.
   *
   * @return a minimal part that has no legal order and whose reads name their writes, or null
   */
  public @Nullable Problem refute(int[] observers, int[] from) {
    Guess guess = new Guess(problem, observers, from);
    Problem unique = guess.problem(guess.members());
    Answer answer = solver.solve(unique);
    return answer.valid() ? null : Solver.restrict(unique, solver.minimise(unique, answer.ops));
  }

  /** Two certain or chosen observers that these sources give different initial values, or null. */
  public int @Nullable [] clash(int[] observers, int[] from) {
    Guess guess = new Guess(problem, observers, from);
    int[] members = guess.members();
    int[] needed = Ints.pick(members, guess.problem(members).needed());
    int[] places = problem.open ? guess.clash(needed) : null;
    return places == null ? null : Ints.pick(needed, places);
  }

  private boolean shrink() {
    boolean settled = true;
    int[] candidates = ops;
    for (int i = candidates.length - 1; i >= 0; i--) {
      int[] current = ops;
      int place = Arrays.binarySearch(current, candidates[i]);
      if (place >= 0) {
        Answer answer = decide(Ints.pick(current, Ints.where(current.length, at -> at != place)));
        settled &= answer != null;
        ops = answer == null || answer.valid() ? ops : answer.ops;
      }
    }
    for (int op : ops) {
      if (heeds(op) && !problem.refuses(op) && !(problem.onlyReads(op) && sharesValue(op))) {
        Answer answer = search(ops, other -> other != op && heeds(other));
        if (answer != null && !answer.valid()) {
          blind.add(op);
        }
      }
    }
    return settled;
  }

  private boolean sharesValue(int read) {
    return Arrays.stream(ops)
        .anyMatch(
            op ->
                op != read
                    && problem.key[op] == problem.key[read]
                    && problem.accepts(op, problem.sees[read]));
  }

  /** The first search has nothing to guess, and spares the second where the sources are many. */
  private @Nullable Answer decide(int[] part) {
    Answer plain = search(part, op -> sources.count(op) <= 1);
    return plain != null && !plain.valid() ? plain : search(part, op -> true);
  }

  private @Nullable Answer search(int[] part, IntPredicate heeded) {
    return budget.attempt(
        STEPS_PER_TRIAL, () -> new SourceSearch(sources, part, heeded, solver, budget).run());
  }

  /**
   * The operations with all the writes behind them, by origin, if each names its one write.
   * Otherwise null.
   */
  public static int @Nullable [] closed(Problem problem, int[] origins) {
    if (problem.open) {
      return null;
    }
    int[] counts = problem.sourceCounts();
    int[] closure = new ReadsFrom(problem).behind(problem.indicesOf(origins));
    for (int op : closure) {
      if (problem.refuses(op) || (problem.sees[op] != NONE && counts[problem.sees[op]] > 1)) {
        return null;
      }
    }
    return Ints.pick(problem.origin, closure);
  }
}
