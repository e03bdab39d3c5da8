package seriatim.harness.analysis;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.HistoryBuilder;
import seriatim.checker.Model;
import seriatim.checker.Operation;
import seriatim.checker.Result;
import seriatim.checker.Verdict;

/**
 * Checks the promise that no write is ordered more than a bound in the past. It holds exactly if
 * the history is linearizable once each write's invocation has been moved that much earlier.
 */
public final class LagCheck {
  private static final int OPERATIONS_SHOWN = 6;

  /** An invocation or a completion, at its time in the moved history and its place in the real. */
  private record Event(long nanos, boolean completes, int position, Operation op) {}

  private LagCheck() {}

  /** The history's finding. Its operations must have times. */
  public static Finding of(History history, Duration lag) {
    if (history.operations().stream().anyMatch(LagCheck::lacksTimes)) {
      return Finding.of(Results.MAX_LAG, Verdict.UNKNOWN, "Some operations have no :time.");
    }
    Map<Integer, Operation> originals = new HashMap<>();
    Result result =
        Checker.of(Model.LINEARIZABLE).maxAnomalies(1).check(moved(history, lag, originals));
    return switch (result.verdict()) {
      case VALID -> kept(lag);
      case UNKNOWN -> Finding.of(Results.MAX_LAG, Verdict.UNKNOWN, "%s", result.summary());
      case INVALID ->
          Finding.of(
              Results.MAX_LAG,
              Verdict.INVALID,
              "No order explains these operations, even if each write may be ordered %,d ms in the past: %s.",
              lag.toMillis(),
              describe(
                  result.anomalies().get(0).core().stream()
                      .map(op -> Objects.requireNonNull(originals.get(op.id())))
                      .toList()));
    };
  }

  /** The finding for a history that keeps the promise, as any linearizable one does. */
  static Finding kept(Duration lag) {
    return Finding.of(
        Results.MAX_LAG,
        Verdict.VALID,
        "No write was ordered more than %,d ms in the past.",
        lag.toMillis());
  }

  private static boolean lacksTimes(Operation op) {
    return op.invokedNanos().isEmpty() || (isOk(op) && op.completedNanos().isEmpty());
  }

  private static boolean isOk(Operation op) {
    return op.outcome() == Operation.Outcome.OK;
  }

  /**
   * A moved write overlaps what its process did before, so processes are dealt out afresh. Nothing
   * is lost by that: their own order is the sequential check's business.
   */
  private static History moved(History history, Duration lag, Map<Integer, Operation> originals) {
    HistoryBuilder moved = History.builder();
    Map<Operation, Long> running = new HashMap<>();
    Deque<Long> idle = new ArrayDeque<>();
    int position = 0;
    for (Event event : events(history, lag)) {
      Operation op = event.op();
      if (event.completes()) {
        long process = Objects.requireNonNull(running.remove(op));
        if (op.function() == Operation.Function.READ) {
          moved.okRead(process, op.value());
        } else {
          moved.ok(process);
        }
        idle.push(process);
      } else {
        long process = idle.isEmpty() ? running.size() : idle.pop();
        running.put(op, process);
        originals.put(position, op);
        switch (op.function()) {
          case READ -> moved.invokeRead(process, op.key());
          case WRITE -> moved.invokeWrite(process, op.key(), op.value());
          case CAS -> moved.invokeCas(process, op.key(), op.expected(), op.value());
        }
      }
      position++;
    }
    return moved.build();
  }

  /** Of events at one time the invocations come first, so that a tie orders nothing. */
  private static List<Event> events(History history, Duration lag) {
    List<Event> events = new ArrayList<>();
    long lagNanos = TimeUnit.MILLISECONDS.toNanos(Math.min(lag.toMillis(), Integer.MAX_VALUE));
    for (Operation op : history.operations()) {
      boolean reads = op.function() == Operation.Function.READ;
      if (isOk(op) || (!reads && op.outcome() == Operation.Outcome.INFO)) {
        events.add(
            new Event(
                op.invokedNanos().orElseThrow() - (reads ? 0 : lagNanos), false, op.id(), op));
      }
      if (isOk(op)) {
        events.add(
            new Event(op.completedNanos().orElseThrow(), true, op.completion().orElseThrow(), op));
      }
    }
    events.sort(
        Comparator.comparingLong(Event::nanos)
            .thenComparing(Event::completes)
            .thenComparingInt(Event::position));
    return events;
  }

  private static String describe(List<Operation> core) {
    String shown =
        core.stream()
            .sorted(Comparator.comparingInt(Operation::id))
            .limit(OPERATIONS_SHOWN)
            .map(
                op ->
                    String.format(
                        Locale.ROOT,
                        "%s%s from %.3f s%s (line %d)",
                        op.label(),
                        op.node().map(node -> " on " + node).orElse(""),
                        op.invokedNanos().orElseThrow() / 1e9,
                        isOk(op)
                            ? String.format(
                                Locale.ROOT, " to %.3f s", op.completedNanos().orElseThrow() / 1e9)
                            : "",
                        op.line()))
            .collect(Collectors.joining("; "));
    int more = core.size() - OPERATIONS_SHOWN;
    return more > 0 ? shown + "; and " + more + " more" : shown;
  }
}
