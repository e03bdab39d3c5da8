package seriatim.checker.search;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;

/** Picks the procedure for a problem. Answers name operations by their {@link Problem#origin}. */
public final class Solver {
  private final boolean timed;
  private final List<IntToLongFunction> clocks;
  private final Budget budget;

  private Solver(boolean timed, List<IntToLongFunction> clocks, Budget budget) {
    this.timed = timed;
    this.clocks = clocks;
    this.budget = budget;
  }

  /** Looks for orders that keep the problem's times. */
  public static Solver linearizable(Budget budget) {
    return new Solver(true, List.of(), budget);
  }

  /**
   * Looks for orders that keep each process's order.
   *
   * @param clocks untrusted guesses at when each operation, by origin, took effect
   */
  public static Solver sequential(List<IntToLongFunction> clocks, Budget budget) {
    return new Solver(false, clocks, budget);
  }

  public Answer solve(Problem whole) {
    Problem problem = whole.withoutUnseenUnknowns();
    budget.spend(4L * whole.size);
    if (!problem.readsNameTheirWrites()) {
      // Where the part that can be decided quickly is invalid, its core is the better proof.
      Answer part = solve(problem.subset(RepeatedValues.unambiguous(problem)));
      if (!part.valid()) {
        return part;
      }
      Answer answer =
          timed
              ? RepeatedValues.linearize(problem, budget)
              : RepeatedValues.interleave(problem, hints(problem), budget);
      return answer.renamed(problem.origin);
    }
    Answer answer =
        timed ? Zones.solve(problem, budget) : OrderRepair.solve(problem, hints(problem), budget);
    if (!answer.valid()) {
      answer = Answer.conflict(new ReadsFrom(problem).closure(answer.ops));
    } else if (!timed) {
      answer = Answer.order(nearRealTime(problem, answer.ops));
    }
    return answer.renamed(problem.origin);
  }

  /**
   * Shrinks a conflict until dropping any one operation, with those that saw it, leaves it valid.
   *
   * <p>Only operations that nothing left has seen need a trial: dropping any other drops one of
   * those too, and a part of a valid history is valid.
   */
  public int[] minimise(Problem whole, int[] conflict) {
    Problem core = restrict(whole, conflict);
    if (solve(core).valid()) {
      throw new IllegalStateException("the search blamed operations that are valid by themselves");
    }
    int[] candidates = core.origin;
    boolean[] tried = new boolean[candidates.length];
    while (true) {
      Problem current = core;
      Groups observers = new Groups(core.versionCount, core.sees);
      int[] untried =
          Ints.where(
              core.size,
              op ->
                  !tried[Arrays.binarySearch(candidates, current.origin[op])]
                      && (current.puts[op] == Problem.NONE
                          || observers.size(current.puts[op]) == 0));
      if (untried.length == 0) {
        return core.origin;
      }
      int victim = untried[untried.length - 1];
      tried[Arrays.binarySearch(candidates, core.origin[victim])] = true;
      Answer rest = solve(core.subset(Ints.where(core.size, op -> op != victim)));
      if (!rest.valid()) {
        core = restrict(core, rest.ops);
      }
    }
  }

  /** The problem without the register of the operation with this origin. */
  public static Problem withoutRegister(Problem problem, int origin) {
    int key = problem.key[Arrays.binarySearch(problem.origin, origin)];
    return problem.subset(Ints.where(problem.size, op -> problem.key[op] != key));
  }

  /** The sub-history of the operations with these origins, which must be ascending. */
  public static Problem restrict(Problem problem, int[] origins) {
    int[] ops = new int[origins.length];
    Arrays.setAll(ops, i -> Arrays.binarySearch(problem.origin, origins[i]));
    return problem.subset(ops);
  }

  /** The problem without the operations with these origins, nor any that saw their values. */
  public static Problem without(Problem problem, int[] origins) {
    ReadsFrom sources = new ReadsFrom(problem);
    boolean[] dropped = new boolean[problem.size];
    for (int origin : origins) {
      sources.drop(Arrays.binarySearch(problem.origin, origin), dropped);
    }
    return problem.subset(Ints.where(problem.size, op -> !dropped[op]));
  }

  /**
   * Rearranges a sequential order so that each operation is as near its start as the rest allow.
   */
  private static int[] nearRealTime(Problem problem, int[] order) {
    long[] instant = new long[problem.size];
    int[] processReached = new int[problem.processCount];
    int[] written = new int[problem.keyCount];
    int[] used = new int[problem.keyCount];
    for (int op : order) {
      int key = problem.key[op];
      int at = Math.max(problem.start[op], processReached[problem.process[op]]);
      if (problem.puts[op] == Problem.NONE) {
        at = Math.max(at, written[key]);
      } else {
        at = written[key] = Math.max(at, used[key]);
      }
      used[key] = Math.max(used[key], at);
      processReached[problem.process[op]] = at;
      instant[op] = at;
    }
    return Ints.sortBy(order, instant);
  }

  private List<Supplier<long[]>> hints(Problem problem) {
    return clocks.stream()
        .<Supplier<long[]>>map(
            clock -> () -> Arrays.stream(problem.origin).mapToLong(clock).toArray())
        .toList();
  }
}
