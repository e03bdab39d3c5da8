package seriatim.checker.proving;

import static seriatim.checker.search.Problem.NEVER;
import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;
import seriatim.checker.Operation.Function;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.search.Budget;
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
    Numbering processes = new Numbering();
    Numbering keys = new Numbering();
    for (int op = 0; op < rows.length; op++) {
      budget.spend(4);
      process[op] = processes.of(0, columns.process[rows[op]]);
      key[op] = keys.of(0, columns.key[rows[op]]);
      end[op] = columns.certain(rows[op]) ? columns.completion[rows[op]] : NEVER;
    }
    int[] sees = Ints.filled(rows.length, NONE);
    int[] puts = Ints.filled(rows.length, NONE);
    int[] shuns = columns.hasRefusals() ? Ints.filled(rows.length, NONE) : new int[0];
    Numbering versions = new Numbering();
    for (int register = 0; register < keys.size(); register++) {
      versions.of(register, columns.unknownInitial ? UNSEEN : columns.initial);
    }
    for (int op = 0; op < rows.length; op++) {
      budget.spend(4);
      int row = rows[op];
      if (columns.refusal[row] == Refusal.MISMATCH) {
        shuns[op] = versions.of(key[op], columns.seen(row));
      } else if (columns.function[row] != Function.WRITE) {
        sees[op] = versions.of(key[op], columns.seen(row));
      }
      if (columns.stores(row)) {
        puts[op] = versions.of(key[op], columns.value[row]);
      }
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
}
