package seriatim.checker.proving;

import static seriatim.checker.search.Problem.NEVER;
import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.search.Budget;
import seriatim.checker.search.Groups;
import seriatim.checker.search.Ints;
import seriatim.checker.search.Problem;

/** Reduces a history to the integers that the searches work on. */
final class Reduction {
  /** The initial value where that is unknown. It equals none in the history. */
  private static final Object UNSEEN = new Object();

  private Reduction() {}

  /** The history in real time. Each operation's origin is its row. */
  static Problem of(Columns columns, Budget budget) {
    int[] rows = Ints.where(columns.size, columns::counts);
    int[] process = new int[rows.length];
    int[] key = new int[rows.length];
    int[] end = new int[rows.length];
    Map<@Nullable Object, Integer> processes = new HashMap<>();
    Map<@Nullable Object, Integer> keys = new HashMap<>();
    for (int op = 0; op < rows.length; op++) {
      budget.spend(4);
      process[op] = number(processes, columns.process[rows[op]], 0);
      key[op] = number(keys, columns.key[rows[op]], 0);
      end[op] = columns.certain(rows[op]) ? columns.completion[rows[op]] : NEVER;
    }
    int[] sees = Ints.filled(rows.length, NONE);
    int[] puts = Ints.filled(rows.length, NONE);
    int[] shuns = columns.hasRefusals() ? Ints.filled(rows.length, NONE) : new int[0];
    Groups byKey = new Groups(keys.size(), key);
    int versions = keys.size();
    for (int register = 0; register < keys.size(); register++) {
      Map<@Nullable Object, Integer> values = new HashMap<>();
      values.put(columns.unknownInitial ? UNSEEN : columns.initial, register);
      for (int at = byKey.from(register); at < byKey.to(register); at++) {
        budget.spend(4);
        int op = byKey.item(at);
        int row = rows[op];
        if (columns.refusal[row] == Refusal.MISMATCH) {
          shuns[op] = number(values, columns.seen(row), versions - 1);
        } else if (columns.function[row] != Function.WRITE) {
          sees[op] = number(values, columns.seen(row), versions - 1);
        }
        if (columns.stores(row)) {
          puts[op] = number(values, columns.value[row], versions - 1);
        }
      }
      versions += values.size() - 1;
    }
    return new Problem(
        rows,
        process,
        key,
        sees,
        puts,
        Ints.pick(columns.id, rows),
        end,
        shuns,
        columns.unknownInitial);
  }

  /**
   * The same problem in logical time. Every ok operation must have logical times.
   *
   * <p>Times are replaced by their ranks. An unknown write starts where its process's previous ok
   * operation ended, which is no later than its client's token, and never ends.
   */
  static Problem inLogicalTime(Columns columns, Problem problem) {
    return ranked(problem, logicalStarts(columns, problem), columns.logicalEnded);
  }

  /** The same problem by its events' own times, or as it is if some are missing or go back. */
  static Problem byClock(Columns columns, Problem problem) {
    long[] began = new long[problem.size];
    for (int op = 0; op < problem.size; op++) {
      int row = problem.origin[op];
      began[op] = columns.invokedNanos[row];
      if (began[op] == Columns.ABSENT
          || (problem.certain(op) && columns.completedNanos[row] < began[op])) {
        return problem;
      }
    }
    return ranked(problem, began, columns.completedNanos);
  }

  private static Problem ranked(Problem problem, long[] began, long[] endedByRow) {
    long[] times = Arrays.copyOf(began, 2 * problem.size);
    for (int op = 0; op < problem.size; op++) {
      times[problem.size + op] = endedByRow[problem.origin[op]];
    }
    int[] ranks = new int[times.length];
    int[] sorted = Ints.sortBy(Ints.upTo(times.length), times);
    for (int i = 1; i < sorted.length; i++) {
      ranks[sorted[i]] = times[sorted[i]] == times[sorted[i - 1]] ? ranks[sorted[i - 1]] : i;
    }
    int[] end = new int[problem.size];
    Arrays.setAll(end, op -> problem.certain(op) ? ranks[problem.size + op] : NEVER);
    return problem.withTimes(Arrays.copyOf(ranks, problem.size), end);
  }

  private static long[] logicalStarts(Columns columns, Problem problem) {
    int[] before = problem.predecessors();
    long[] began = new long[problem.size];
    for (int op = 0; op < problem.size; op++) {
      if (problem.certain(op)) {
        began[op] = columns.logicalBegan[problem.origin[op]];
      } else {
        began[op] =
            before[op] == NONE ? Long.MIN_VALUE : columns.logicalEnded[problem.origin[before[op]]];
      }
    }
    return began;
  }

  private static int number(
      Map<@Nullable Object, Integer> numbers, @Nullable Object item, int first) {
    Integer known = numbers.putIfAbsent(item, first + numbers.size());
    return known != null ? known : first + numbers.size() - 1;
  }
}
