package seriatim.harness.analysis;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.harness.api.Promises;

/**
 * One register's operations, and which of its writes is known to be newer than which.
 *
 * <p>Real time alone does not tell: a sequentially consistent store may order a write in the past.
 * A write is newer than one that began before it if some process met them in that order, by
 * reading, replacing or writing them, or if the system's promise of real or logical time says so.
 */
final class RegisterHistory {
  private final Promises promises;
  private final Map<Object, Operation> writesByValue = new HashMap<>();
  private final List<Operation> acknowledged = new ArrayList<>();
  private final List<Operation> reads = new ArrayList<>();
  private final Map<Operation, Operation> lastSights = new HashMap<>();
  private final Map<Operation, List<Operation>> successors = new HashMap<>();
  private final Map<Operation, Set<Operation>> descendants = new HashMap<>();

  /** Takes the operations in the order of their invocations. Each write has a value of its own. */
  RegisterHistory(List<Operation> operations, Promises promises) {
    this.promises = promises;
    operations.stream()
        .filter(op -> op.function() != Operation.Function.READ)
        .forEach(op -> writesByValue.put(op.value(), op));
    Map<Long, Operation> lastMet = new HashMap<>();
    for (Operation op : operations) {
      if (op.outcome() != Operation.Outcome.OK) {
        continue;
      }
      (op.function() == Operation.Function.READ ? reads : acknowledged).add(op);
      if (op.function() == Operation.Function.CAS) {
        meet(op, writesByValue.get(op.expected()), lastMet);
      }
      meet(op, writesByValue.get(op.value()), lastMet);
    }
  }

  private void meet(Operation op, @Nullable Operation write, Map<Long, Operation> lastMet) {
    if (write != null) {
      lastSights.merge(write, op, (a, b) -> end(a) > end(b) ? a : b);
      Operation before = lastMet.put(op.process(), write);
      if (before != null && before.id() < write.id()) {
        successors.computeIfAbsent(before, unused -> new ArrayList<>()).add(write);
      }
    }
  }

  /** The position at which an operation completed. */
  static int end(Operation op) {
    return op.completion().orElse(Timeline.END);
  }

  List<Operation> acknowledged() {
    return acknowledged;
  }

  /** The reads that succeeded. */
  List<Operation> reads() {
    return reads;
  }

  /** The last read of an acknowledged write's value to end, or else the write itself. */
  Operation lastSight(Operation write) {
    return lastSights.getOrDefault(write, write);
  }

  /**
   * Whether the read began after the last sight of the write, and found nothing or an older value.
   */
  boolean misses(Operation read, Operation write) {
    if (read.id() < end(lastSight(write))) {
      return false;
    }
    Operation found = writesByValue.get(read.value());
    return found == null ? read.value() == null : isOlder(found, write);
  }

  private boolean isOlder(Operation a, Operation b) {
    if (a.id() >= b.id()) {
      return false;
    }
    boolean ended = a.outcome() == Operation.Outcome.OK;
    return (ended && promises.isLinearizable() && end(a) < b.id())
        || (ended
            && promises.hasLogicalTimes()
            && a.logicalEnded().orElse(Long.MAX_VALUE) < b.logicalBegan().orElse(Long.MIN_VALUE))
        || descendants.computeIfAbsent(a, this::reachedFrom).contains(b);
  }

  private Set<Operation> reachedFrom(Operation write) {
    Set<Operation> reached = new HashSet<>();
    Deque<Operation> open = new ArrayDeque<>(List.of(write));
    while (!open.isEmpty()) {
      successors.getOrDefault(open.pop(), List.of()).stream()
          .filter(reached::add)
          .forEach(open::push);
    }
    return reached;
  }
}
