package seriatim.checker.proving;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.explaining.Diagnosis;
import seriatim.checker.explaining.Violation;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Problem;

/** What a history's own clocks say. */
final class Clocks {
  private Clocks() {}

  /** The first certain operation that has no logical times, if there is one. */
  static @Nullable Operation firstWithoutLogicalTime(Columns columns) {
    for (int row = 0; row < columns.size; row++) {
      if (columns.certain(row) && columns.logicalBegan[row] == Columns.ABSENT) {
        return columns.operation(row);
      }
    }
    return null;
  }

  /** Up to {@code limit} places where logical time goes back, at most one for each process. */
  static List<Violation> goingBack(Columns columns, Problem problem, int limit) {
    List<Violation> found = new ArrayList<>();
    int[] before = problem.predecessors();
    boolean[] reported = new boolean[problem.processCount];
    for (int op = 0; op < problem.size && found.size() < limit; op++) {
      int row = problem.origin[op];
      if (!problem.certain(op) || reported[problem.process[op]]) {
        continue;
      }
      int previous = before[op] == NONE ? NONE : problem.origin[before[op]];
      if (columns.logicalEnded[row] < columns.logicalBegan[row]) {
        found.add(Diagnosis.goingBack(columns.operationsAt(row), "ended before it began"));
        reported[problem.process[op]] = true;
      } else if (previous != NONE && columns.logicalBegan[row] < columns.logicalEnded[previous]) {
        List<Operation> both = columns.operationsAt(previous, row);
        found.add(Diagnosis.goingBack(both, "began before the process's previous operation ended"));
        reported[problem.process[op]] = true;
      }
    }
    return found;
  }

  /**
   * Guesses, by row, at when each operation took effect: from its place in the file, its real and
   * logical times, and its value, because generators tend to count upwards.
   */
  static List<IntToLongFunction> hints(Columns columns, boolean valuesAreUnique) {
    List<IntToLongFunction> hints = new ArrayList<>();
    IntToLongFunction place =
        row ->
            columns.certain(row)
                ? (long) columns.id[row] + columns.completion[row]
                : 2L * columns.id[row];
    hints.add(place);
    if (!isInOrder(columns.invokedNanos, columns.size)) {
      hints.add(0, row -> middle(columns, row, columns.invokedNanos, columns.completedNanos));
    }
    if (!isInOrder(columns.logicalBegan, columns.size)) {
      long[] began = columns.logicalBegan.clone();
      for (int row = 1; row < columns.size; row++) {
        began[row] = began[row] == Columns.ABSENT ? began[row - 1] : began[row];
      }
      hints.add(row -> middle(columns, row, began, columns.logicalEnded));
    }
    if (valuesAreUnique) {
      hints.add(row -> columns.value[row] instanceof Long value ? value : place.applyAsLong(row));
    }
    return hints;
  }

  private static long middle(Columns columns, int row, long[] from, long[] to) {
    return columns.certain(row) && to[row] != Columns.ABSENT
        ? from[row] / 2 + to[row] / 2
        : from[row];
  }

  /** Whether the times add nothing to the order of the rows. */
  private static boolean isInOrder(long[] times, int size) {
    for (int row = 1; row < size; row++) {
      if (times[row] < times[row - 1]) {
        return false;
      }
    }
    return true;
  }

  /** Whether positions put one of these rows before another process's, though their times tie. */
  static boolean ordersATie(Columns columns, int[] rows) {
    Map<Long, List<Integer>> byEnd = new HashMap<>();
    for (int row : rows) {
      for (int earlier : byEnd.getOrDefault(columns.invokedNanos[row], List.of())) {
        if (columns.completion[earlier] < columns.id[row]
            && columns.process[earlier] != columns.process[row]) {
          return true;
        }
      }
      if (columns.certain(row)) {
        byEnd.computeIfAbsent(columns.completedNanos[row], unused -> new ArrayList<>()).add(row);
      }
    }
    return false;
  }
}
