package seriatim.checker.proving;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.search.Rule;

/**
 * Replays an order against the history as it was read. No verdict is valid unless this accepts its
 * order, and this shares nothing with the searches, so it is all the code that one has to trust.
 */
public final class Verifier {
  private Verifier() {}

  /** Why {@code order}, of indices into the operations, does not prove the history valid. */
  public static Optional<String> fault(Columns columns, int[] order, Rule rule) {
    // Times can be equal where a process's own order is not.
    Optional<String> ownOrder =
        byClock(columns, rule) ? fault(columns, order, Rule.SEQUENTIAL) : Optional.empty();
    return ownOrder.or(() -> timeFault(columns, order, rule)).or(() -> valueFault(columns, order));
  }

  private static Optional<String> timeFault(Columns columns, int[] order, Rule rule) {
    boolean[] placed = new boolean[columns.size];
    Map<Long, long[]> latestStarts = new HashMap<>();
    long[] starts = starts(columns, rule);
    long[] latestOfAll = {Long.MIN_VALUE};
    for (int row : order) {
      if (placed[row] || !columns.counts(row)) {
        return Optional.of(columns.operation(row) + " is repeated or did not happen");
      }
      placed[row] = true;
      long[] latestStart =
          rule == Rule.SEQUENTIAL
              ? latestStarts.computeIfAbsent(columns.process[row], unused -> new long[1])
              : latestOfAll;
      latestStart[0] = Math.max(latestStart[0], starts[row]);
      if (columns.certain(row) && end(columns, row, rule) < latestStart[0]) {
        return Optional.of(
            columns.operation(row) + " comes after an operation that began when it had ended");
      }
    }
    for (int row = 0; row < placed.length; row++) {
      if (!placed[row] && columns.certain(row)) {
        return Optional.of(columns.operation(row) + " is left out");
      }
    }
    return Optional.empty();
  }

  /**
   * A register whose initial value is unknown holds what is first seen there, if none refused it.
   */
  private static Optional<String> valueFault(Columns columns, int[] order) {
    Map<@Nullable Object, @Nullable Object> registers = new HashMap<>();
    Set<List<@Nullable Object>> notInitial = new HashSet<>();
    for (int row : order) {
      Object key = columns.key[row];
      Object seen = columns.seen(row);
      boolean refused = columns.refusal[row] == Refusal.MISMATCH;
      boolean fits;
      if (columns.function[row] == Function.WRITE) {
        fits = true;
      } else if (!columns.unknownInitial || registers.containsKey(key)) {
        fits = Objects.equals(registers.getOrDefault(key, columns.initial), seen) != refused;
      } else if (refused) {
        notInitial.add(Arrays.asList(key, seen));
        fits = true;
      } else {
        registers.put(key, seen);
        fits = !notInitial.contains(Arrays.asList(key, seen));
      }
      if (!fits) {
        return Optional.of(columns.operation(row) + " does not see the latest write");
      }
      if (columns.stores(row)) {
        registers.put(key, columns.value[row]);
      }
    }
    return Optional.empty();
  }

  private static long[] starts(Columns columns, Rule rule) {
    long[] starts = new long[columns.size];
    Map<Long, Long> tokens = new HashMap<>();
    for (int row = 0; row < columns.size; row++) {
      if (rule != Rule.LOGICAL_TIME) {
        starts[row] = byClock(columns, rule) ? columns.invokedNanos[row] : columns.id[row];
      } else if (columns.certain(row)) {
        starts[row] = Columns.optional(columns.logicalBegan[row]).orElseThrow();
        tokens.put(columns.process[row], end(columns, row, rule));
      } else {
        starts[row] = tokens.getOrDefault(columns.process[row], Long.MIN_VALUE);
      }
    }
    return starts;
  }

  private static long end(Columns columns, int row, Rule rule) {
    if (rule == Rule.LOGICAL_TIME) {
      return Columns.optional(columns.logicalEnded[row]).orElseThrow();
    }
    return byClock(columns, rule) ? columns.completedNanos[row] : columns.completion[row];
  }

  private static boolean byClock(Columns columns, Rule rule) {
    return rule == Rule.LINEARIZABLE && columns.sorted();
  }
}
