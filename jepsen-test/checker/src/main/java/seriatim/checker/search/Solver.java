package seriatim.checker.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;

/** Picks the procedure for a problem. Answers name operations by their {@link Problem#origin}. */
public final class Solver {
  final boolean timed;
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
    return decide(whole).renamed(whole.origin);
  }

  /** The same, with operations named by their indices. */
  Answer decide(Problem whole) {
    budget.spend(4L * whole.size);
    int[] needed = whole.needed();
    Problem problem = whole.subset(needed);
    Answer answer;
    if (problem.open) {
      answer = UnknownStart.solve(problem, this, budget);
    } else if (problem.readsNameTheirWrites()) {
      answer = unique(problem);
    } else {
      answer = RepeatedValues.solve(problem, this, budget);
    }
    return needed.length == whole.size ? answer : answer.renamed(needed);
  }

  /** Decides a problem whose reads name their writes, and whose unknown operations are all seen. */
  Answer unique(Problem problem) {
    Answer answer =
        timed ? Zones.solve(problem, budget) : OrderRepair.solve(problem, hints(problem), budget);
    if (!answer.valid()) {
      return Answer.conflict(new ReadsFrom(problem).closure(answer.ops));
    }
    return timed ? answer : Answer.order(nearRealTime(problem, answer.ops));
  }

  Sources sources(Problem problem) {
    return new Sources(problem, timed, budget);
  }

  /** The part that can be checked alone and holds this operation. */
  int[] related(Problem problem, int op) {
    List<int[]> parts = timed ? IndependentParts.registers(problem) : IndependentParts.of(problem);
    return parts.stream()
        .filter(part -> Arrays.binarySearch(part, op) >= 0)
        .findAny()
        .orElseThrow();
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
    return problem.subset(problem.indicesOf(origins));
  }

  /**
   * The problem without the operations with these origins, nor any that saw their values or could
   * have been refused for them.
   */
  public static Problem without(Problem problem, int[] origins) {
    boolean[] dropped = new ReadsFrom(problem).drop(problem.indicesOf(origins));
    boolean[] thinned = new boolean[problem.keyCount];
    for (int op = 0; op < problem.size; op++) {
      thinned[problem.key[op]] |= dropped[op] && problem.puts[op] != Problem.NONE;
    }
    return problem.subset(
        Ints.where(
            problem.size,
            op -> !dropped[op] && !(problem.refuses(op) && thinned[problem.key[op]])));
  }

  /**
   * Rearranges a sequential order so that each operation is as near its start as the rest allow.
   */
  static int[] nearRealTime(Problem problem, int[] order) {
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

  List<Supplier<long[]>> hints(Problem problem) {
    List<Supplier<long[]>> hints = new ArrayList<>();
    for (IntToLongFunction clock : clocks) {
      hints.add(
          () -> {
            long[] hint = new long[problem.size];
            for (int op = 0; op < hint.length; op++) {
              hint[op] = clock.applyAsLong(problem.origin[op]);
            }
            return hint;
          });
    }
    return hints;
  }
}
