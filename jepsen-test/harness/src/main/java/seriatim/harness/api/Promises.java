package seriatim.harness.api;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a system guarantees. Every system promises sequential consistency, and progress wherever a
 * node can talk with a majority. Immutable.
 */
public final class Promises {
  private final boolean linearizable;
  private final boolean logicalTimes;
  private final boolean leader;
  private final @Nullable String writer;
  private final boolean redirects;
  private final boolean everyNode;
  private final @Nullable Duration maxLag;

  private Promises(
      boolean linearizable,
      boolean logicalTimes,
      boolean leader,
      @Nullable String writer,
      boolean redirects,
      boolean everyNode,
      @Nullable Duration maxLag) {
    this.maxLag = maxLag;
    this.everyNode = everyNode;
    this.linearizable = linearizable;
    this.logicalTimes = logicalTimes;
    this.leader = leader;
    this.writer = writer;
    this.redirects = redirects;
  }

  /** Sequential consistency. Linearizability is then reported but not required. */
  public static Promises sequential() {
    return new Promises(false, false, false, null, false, false, null);
  }

  public static Promises linearizable() {
    return new Promises(true, false, false, null, false, false, null);
  }

  /** Completions carry logical times, which must keep the logical-time invariant. */
  public Promises withLogicalTimes() {
    return new Promises(linearizable, true, leader, writer, redirects, everyNode, maxLag);
  }

  /**
   * The system elects a leader. It need not make progress while nodes disagree on who is reachable,
   * as in a bridge, a ring or a one-way partition.
   */
  public Promises withLeader() {
    return new Promises(linearizable, logicalTimes, true, writer, redirects, everyNode, maxLag);
  }

  /** Only this member takes writes, and they need not make progress while it is away. */
  public Promises withSingleWriter(String member) {
    return new Promises(linearizable, logicalTimes, leader, member, redirects, everyNode, maxLag);
  }

  /**
   * A client may take a read to another node than the one named, such as the leader. Without this,
   * a read that is answered for a stopped or cut-off node shows that the fault missed.
   */
  public Promises withRedirects() {
    return new Promises(linearizable, logicalTimes, leader, writer, true, everyNode, maxLag);
  }

  /** The system need make progress only while no fault is in force. */
  public Promises withEveryNodeNeeded() {
    return new Promises(linearizable, logicalTimes, leader, writer, redirects, true, maxLag);
  }

  /** The same promises under the other model, or the same one, as {@code --model} chooses. */
  public Promises withLinearizability(boolean promised) {
    return new Promises(promised, logicalTimes, leader, writer, redirects, everyNode, maxLag);
  }

  /**
   * Reads follow real time, and so do writes but for this much: a write that begins more than
   * {@code lag} after another operation ended is ordered after it.
   *
   * @throws IllegalArgumentException unless it is a whole number of milliseconds, 0 or more
   */
  public Promises withMaxLag(Duration lag) {
    if (lag.isNegative() || !lag.equals(Duration.ofMillis(lag.toMillis()))) {
      throw new IllegalArgumentException("the lag must be whole milliseconds, 0 or more: " + lag);
    }
    return new Promises(linearizable, logicalTimes, leader, writer, redirects, everyNode, lag);
  }

  public Optional<Duration> maxLag() {
    return Optional.ofNullable(maxLag);
  }

  public boolean needsEveryNode() {
    return everyNode;
  }

  public boolean hasRedirects() {
    return redirects;
  }

  public boolean isLinearizable() {
    return linearizable;
  }

  public boolean hasLogicalTimes() {
    return logicalTimes;
  }

  public boolean hasLeader() {
    return leader;
  }

  public Optional<String> singleWriter() {
    return Optional.ofNullable(writer);
  }
}
