package seriatim.systems.scabd.bugs;

import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import seriatim.node.protocol.Clock;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Quorum;
import seriatim.node.protocol.Registers;
import seriatim.node.protocol.Version;

/** The node's own parts, except for the one decision that the bug changes. */
final class BuggyParts extends Parts {
  /** How far each member's wall clock is ahead of the one before. */
  private static final long SKEW_MICROS = 250_000;

  private final Bug bug;
  private final LongSupplier wallMicros;
  private long lastWallStamp;

  BuggyParts(Bug bug, LongSupplier wallMicros) {
    this.bug = bug;
    this.wallMicros = wallMicros;
  }

  @Override
  public Clock clock(long ceiling) {
    return switch (bug) {
      case CLOCK_RESET -> super.clock(0);
      case NO_CLOCK_MERGE -> new DeafClock(ceiling);
      case PER_REGISTER_CLOCKS -> new ClockPerRegister(ceiling);
      default -> super.clock(ceiling);
    };
  }

  @Override
  public LongSupplier requestIds(long ceiling) {
    return super.requestIds(bug == Bug.STALE_REPLIES ? 0 : ceiling);
  }

  @Override
  public Registers registers(Registers stored) {
    return bug == Bug.FORGET_ON_RESTART ? new ForgetfulRegisters(stored) : super.registers(stored);
  }

  @Override
  public Quorum quorum(int members) {
    return switch (bug) {
      case MINORITY_QUORUM -> new Quorum(members / 2);
      case COUNT_DUPLICATES -> new ReplyCount(members / 2 + 1);
      default -> super.quorum(members);
    };
  }

  @Override
  public boolean isFresh(long lagMs, long maxLagMs) {
    return bug == Bug.IGNORE_MAX_LAG || super.isFresh(lagMs, maxLagMs);
  }

  @Override
  public boolean counts(long epoch, long latestEpoch) {
    return bug == Bug.UNSAFE_COPY || super.counts(epoch, latestEpoch);
  }

  @Override
  public Version stamp(long time, int writer, byte[] value) {
    if (bug == Bug.WALL_CLOCK) {
      lastWallStamp = Math.max(lastWallStamp + 1, wallMicros.getAsLong() + writer * SKEW_MICROS);
      return super.stamp(lastWallStamp, writer, value);
    }
    return super.stamp(time, bug == Bug.NO_TIEBREAK ? 0 : writer, value);
  }

  @Override
  public Version answer(Registers registers, Key key) {
    return bug == Bug.READ_UNSYNCED ? registers.latest(key) : super.answer(registers, key);
  }

  @Override
  public boolean mayAcknowledge(Registers registers, Key key, Version version) {
    return bug == Bug.ACK_BEFORE_SYNC || super.mayAcknowledge(registers, key, version);
  }

  @Override
  public boolean mustWriteBack(boolean settled) {
    return bug != Bug.NO_WRITE_BACK && super.mustWriteBack(settled);
  }

  @Override
  public Outcome.Status givenUp(boolean stamped) {
    return bug == Bug.TIMEOUT_IS_FAIL ? Outcome.Status.FAILED : super.givenUp(stamped);
  }

  private static final class DeafClock extends Clock {
    DeafClock(long start) {
      super(start);
    }

    @Override
    public long receive(Key register, long sent) {
      return tick(register);
    }
  }

  private static final class ClockPerRegister extends Clock {
    private final long start;
    private final Map<Key, Clock> clocks = new HashMap<>();

    ClockPerRegister(long start) {
      super(start);
      this.start = start;
    }

    @Override
    public long tick(Key register) {
      return of(register).tick(register);
    }

    @Override
    public long invoke(Key register, long token) {
      return of(register).invoke(register, token);
    }

    @Override
    public long receive(Key register, long sent) {
      return of(register).receive(register, sent);
    }

    private Clock of(Key register) {
      return clocks.computeIfAbsent(register, unused -> new Clock(start));
    }
  }

  private static final class ReplyCount extends Quorum {
    private int missing;

    ReplyCount(int needed) {
      super(needed);
      missing = needed;
    }

    @Override
    public boolean add(int node) {
      return super.add(node) || --missing == 0;
    }
  }
}
