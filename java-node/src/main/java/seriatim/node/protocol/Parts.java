package seriatim.node.protocol;

import java.util.function.LongSupplier;

/** The protocol's collaborators and single decisions, apart from the flow of its handlers. */
public class Parts {
  /** Makes the standard parts. */
  public Parts() {}

  /** Returns the clock of a node whose earlier runs sent no time above {@code ceiling}. */
  public Clock clock(long ceiling) {
    return new Clock(ceiling);
  }

  /**
   * Returns the source of request ids for one run. Every phase takes at least one tick, so an id
   * never exceeds the time of its message, and earlier runs sent none above {@code ceiling}.
   */
  public LongSupplier requestIds(long ceiling) {
    return new LongSupplier() {
      private long last = ceiling;

      @Override
      public long getAsLong() {
        return ++last;
      }
    };
  }

  /** Returns the protocol's view of the registers that this run has recovered. */
  public Registers registers(Registers stored) {
    return stored;
  }

  /** Returns an empty quorum for a new phase: any majority. */
  public Quorum quorum(int members) {
    return new Quorum(members / 2 + 1);
  }

  /**
   * Returns whether a write may be stamped without asking the other nodes for the time.
   *
   * @param lagMs how long before the write this node's latest completed round started
   */
  public boolean isFresh(long lagMs, long maxLagMs) {
    return lagMs < maxLagMs;
  }

  /** Returns whether the word of a folder of this epoch counts, given its member's latest. */
  public boolean counts(long epoch, long latestEpoch) {
    return epoch >= latestEpoch;
  }

  /** Gives a written value its timestamp. */
  public Version stamp(long time, int writer, byte[] value) {
    return new Version(time, writer, value);
  }

  /** Returns the pair with which a replica answers a query. */
  public Version answer(Registers registers, Key key) {
    return registers.synced(key);
  }

  /** Returns whether a replica may acknowledge an update to {@code version} now. */
  public boolean mayAcknowledge(Registers registers, Key key, Version version) {
    return !version.isNewerThan(registers.synced(key));
  }

  /**
   * Returns whether a read needs its second round.
   *
   * @param settled whether the query showed the pair on a majority, and one round is allowed
   */
  public boolean mustWriteBack(boolean settled) {
    return !settled;
  }

  /**
   * Returns the status of an operation that was given up.
   *
   * @param stamped whether it is a write whose value has been given a timestamp
   */
  public Outcome.Status givenUp(boolean stamped) {
    return stamped ? Outcome.Status.UNKNOWN : Outcome.Status.FAILED;
  }
}
