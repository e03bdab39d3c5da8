package seriatim.harness.workload;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Situation;

/** What the generators of one run have in common. Thread-safe. */
public final class WorkloadContext {
  final List<String> members;

  /** The mean pause between one thread's operations. */
  final long gapNanos;

  /** The operation time-out, which is the run's scale of time. */
  final long timeoutNanos;

  /** Whether the system has compare-and-set. */
  final boolean hasCas;

  private final Promises promises;
  private final Ledger ledger = new Ledger();
  private final AtomicLong litmusRuns = new AtomicLong();
  private final AtomicLong coldWrites = new AtomicLong();
  private final AtomicInteger outages = new AtomicInteger();
  private final AtomicLong missedWrites = new AtomicLong();
  private volatile String lastMissed = "p0";
  private volatile List<String> away = List.of();
  private volatile List<String> lastAway = List.of();

  public WorkloadContext(
      List<String> members, Promises promises, long gapNanos, Duration opTimeout) {
    this(members, promises, gapNanos, opTimeout, /* hasCas= */ false);
  }

  public WorkloadContext(
      List<String> members, Promises promises, long gapNanos, Duration opTimeout, boolean hasCas) {
    this.hasCas = hasCas;
    this.members = members;
    this.promises = promises;
    this.gapNanos = gapNanos;
    this.timeoutNanos = opTimeout.toNanos();
  }

  public Ledger ledger() {
    return ledger;
  }

  /** Tells the workload that the faults in force have changed. */
  public void observe(Situation situation) {
    List<String> majority = situation.majoritySide();
    if (majority.isEmpty() && away.size() < members.size()) {
      outages.incrementAndGet();
    }
    away = members.stream().filter(node -> !majority.contains(node)).toList();
    if (!away.isEmpty()) {
      lastAway = away;
    }
  }

  /** The nodes that are now cut off from a majority, or down. */
  List<String> away() {
    return away;
  }

  /** The nodes that are away, or else the last to have rejoined. */
  List<String> lastAway() {
    return lastAway;
  }

  /** Counts the writes that are made for the absent nodes to miss. */
  AtomicLong missedWrites() {
    return missedWrites;
  }

  /** The register of the latest such write to be acknowledged. */
  String lastMissed() {
    return lastMissed;
  }

  void missed(String key) {
    lastMissed = key;
  }

  /** How many times there has been no majority anywhere. */
  int outages() {
    return outages.get();
  }

  AtomicLong litmusRuns() {
    return litmusRuns;
  }

  AtomicLong coldWrites() {
    return coldWrites;
  }

  /** Whether real time orders a new process after the writers, with no need of their markers. */
  boolean isLinearizable() {
    return promises.isLinearizable();
  }

  /** The node that takes the writes of a client on {@code node}. */
  String writerFor(String node) {
    return promises.singleWriter().orElse(node);
  }

  /** The pause after a failure, which keeps a dead node from filling the history. */
  long backOffNanos() {
    return timeoutNanos / 25;
  }
}
