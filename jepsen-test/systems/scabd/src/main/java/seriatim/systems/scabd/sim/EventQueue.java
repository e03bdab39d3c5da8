package seriatim.systems.scabd.sim;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;

/** Simulated time, and what is to happen in it. Events at one time run in the order given. */
final class EventQueue {
  private record Event(long atNanos, long number, Runnable action) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return atNanos != other.atNanos
          ? Long.compare(atNanos, other.atNanos)
          : Long.compare(number, other.number);
    }
  }

  private final PriorityQueue<Event> events = new PriorityQueue<>();

  /** Clients' time-outs outnumber the other events and come in order, so they stay off the heap. */
  private final Queue<Event> timeouts = new ArrayDeque<>();

  private long nowNanos;
  private long added;

  long nowNanos() {
    return nowNanos;
  }

  long nowMs() {
    return nowNanos / 1_000_000;
  }

  void after(long nanos, Runnable action) {
    events.add(new Event(nowNanos + Math.max(0, nanos), added++, action));
  }

  void afterOpTimeout(Runnable action) {
    timeouts.add(new Event(nowNanos + Scenario.OP_TIMEOUT.toNanos(), added++, action));
  }

  void pass(Duration duration) {
    passUntil(() -> false, duration);
  }

  /** Runs events until the condition holds or {@code limit} has passed. */
  void passUntil(BooleanSupplier condition, Duration limit) {
    long end = nowNanos + limit.toNanos();
    while (!condition.getAsBoolean()) {
      boolean timeoutFirst =
          events.isEmpty()
              || (!timeouts.isEmpty() && timeouts.element().compareTo(events.element()) < 0);
      Queue<Event> due = timeoutFirst ? timeouts : events;
      if (due.isEmpty() || due.element().atNanos > end) {
        nowNanos = Math.max(nowNanos, end);
        return;
      }
      Event next = due.remove();
      nowNanos = next.atNanos;
      next.action.run();
    }
  }
}
