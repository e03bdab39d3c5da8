package seriatim.checker.proving;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Rule;

/**
 * Replays an order against the history as it was read. No verdict is valid unless this accepts its
 * order, and this shares nothing with the searches, so it is all the code that one has to trust.
 */
public final class Verifier {
  private Verifier() {}

  /** Why {@code order}, of indices into the operations, does not prove the history valid. */
  public static Optional<String> fault(Columns columns, int[] order, Rule rule) {
    boolean[] placed = new boolean[columns.size];
    Map<@Nullable Object, @Nullable Object> registers = new HashMap<>();
    Map<Long, Long> latestStarts = new HashMap<>();
    long[] starts = starts(columns, rule);
    for (int index : order) {
      Operation op = columns.operation(index);
      boolean ok = op.outcome() == Outcome.OK;
      if (placed[index] || (!ok && (op.outcome() == Outcome.FAIL || isRead(op)))) {
        return Optional.of(op + " is repeated or did not happen");
      }
      placed[index] = true;

      long scope = rule == Rule.SEQUENTIAL ? op.process() : 0;
      long latestStart = latestStarts.merge(scope, starts[index], Math::max);
      if (ok && end(op, rule) < latestStart) {
        return Optional.of(op + " comes after an operation that began when it had ended");
      }

      Object held = registers.getOrDefault(op.key(), columns.initial);
      if (op.function() != Function.WRITE
          && !Objects.equals(held, isRead(op) ? op.value() : op.expected())) {
        return Optional.of(op + " does not see the latest write");
      }
      registers.put(op.key(), op.value());
    }
    for (int index = 0; index < placed.length; index++) {
      if (!placed[index] && columns.operation(index).outcome() == Outcome.OK) {
        return Optional.of(columns.operation(index) + " is left out");
      }
    }
    return Optional.empty();
  }

  private static long[] starts(Columns columns, Rule rule) {
    long[] starts = new long[columns.size];
    Map<Long, Long> tokens = new HashMap<>();
    for (int index = 0; index < columns.size; index++) {
      Operation op = columns.operation(index);
      if (rule != Rule.LOGICAL_TIME) {
        starts[index] = op.id();
      } else if (op.outcome() == Outcome.OK) {
        starts[index] = op.logicalBegan().orElseThrow();
        tokens.put(op.process(), end(op, rule));
      } else {
        starts[index] = tokens.getOrDefault(op.process(), Long.MIN_VALUE);
      }
    }
    return starts;
  }

  private static long end(Operation op, Rule rule) {
    return rule == Rule.LOGICAL_TIME
        ? op.logicalEnded().orElseThrow()
        : op.completion().orElseThrow();
  }

  private static boolean isRead(Operation op) {
    return op.function() == Function.READ;
  }
}
