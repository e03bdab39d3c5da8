package seriatim.harness.run;

import java.time.Duration;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * The time that counts against {@code --time-limit}. It stops during a long wait for machines or
 * nodes, so that slow ones do not get fewer faults. The start of each wait still counts, so that a
 * run whose nodes restart in a second or two ends on time. Thread-safe.
 */
final class LoadClock {
  private static final long COUNTED_NANOS = Duration.ofSeconds(3).toNanos();
  private static final long SHOWN_AFTER_NANOS = Duration.ofSeconds(1).toNanos();

  private final LongSupplier clockNanos;
  private long excusedNanos;
  private long waitBegan;
  private String awaited = "";

  LoadClock(LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
  }

  /** Begins a wait, or names the next step of the one that is under way, as in "n1 to boot". */
  synchronized void waitFor(String what) {
    if (awaited.isEmpty()) {
      waitBegan = clockNanos.getAsLong();
    }
    awaited = what;
  }

  synchronized void endWait() {
    excusedNanos += Math.max(0, waitedNanos(clockNanos.getAsLong()) - COUNTED_NANOS);
    awaited = "";
  }

  synchronized Duration counted() {
    long now = clockNanos.getAsLong();
    return Duration.ofNanos(now - excusedNanos - Math.max(0, waitedNanos(now) - COUNTED_NANOS));
  }

  /** The wait that is under way, once it is long enough to wonder about. */
  synchronized Optional<String> describeWait() {
    long waited = waitedNanos(clockNanos.getAsLong());
    return waited < SHOWN_AFTER_NANOS
        ? Optional.empty()
        : Optional.of(
            "waiting for " + awaited + " (" + Duration.ofNanos(waited).toSeconds() + " s)");
  }

  private long waitedNanos(long now) {
    return awaited.isEmpty() ? 0 : now - waitBegan;
  }
}
