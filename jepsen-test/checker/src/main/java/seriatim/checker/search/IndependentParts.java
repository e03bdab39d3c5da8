package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Splits a problem into parts that can be checked for sequential consistency alone.
 *
 * <p>Register a leads to register b if some process uses b after a. A part is the operations on
 * registers that all lead to each other. Legal orders of the parts, one after another, make a legal
 * order of the whole.
 */
final class IndependentParts {
  private IndependentParts() {}

  /** Each part's operations, ascending. No part leads to an earlier one. */
  static List<int[]> of(Problem problem) {
    int[] before = problem.predecessors();
    int[] steps =
        Ints.where(
            problem.size, op -> before[op] != NONE && problem.key[before[op]] != problem.key[op]);
    int[] from = Ints.pick(problem.key, Ints.pick(before, steps));
    int[] to = Ints.pick(problem.key, steps);
    int keys = problem.keyCount;
    int[] component =
        StrongComponents.of(
            keys, new Groups(keys, from, to), new Groups(keys, to, from), key -> NONE, key -> NONE);
    return lists(new Groups(keys, Ints.pick(component, problem.key)), keys);
  }

  /** Each register's operations, which can be checked alone for linearizability. */
  static List<int[]> registers(Problem problem) {
    return lists(new Groups(problem.keyCount, problem.key), problem.keyCount);
  }

  private static List<int[]> lists(Groups groups, int count) {
    return IntStream.range(0, count)
        .filter(group -> groups.size(group) > 0)
        .mapToObj(groups::toArray)
        .toList();
  }
}
