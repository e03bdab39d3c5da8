package seriatim.systems.scabd.bugs;

import java.util.Locale;
import java.util.function.LongSupplier;
import seriatim.node.protocol.Parts;
import seriatim.node.session.Token;

/** The bugs that {@code --bug} can plant. */
public enum Bug {
  TIMEOUT_IS_FAIL("a write that timed out is reported as failed"),
  MINORITY_QUORUM("a phase waits for one reply too few"),
  NO_CLOCK_MERGE("the clock ignores the times in messages"),
  WALL_CLOCK("writes are stamped from skewed wall clocks"),
  COUNT_DUPLICATES("a phase counts replies instead of nodes"),
  NO_WRITE_BACK("a read never writes back"),
  CLOCK_RESET("the clock restarts from zero"),
  STALE_REPLIES("request ids restart from zero"),
  ACK_BEFORE_SYNC("an update is acknowledged before it is synced"),
  NO_TIEBREAK("timestamps lack the node's id"),
  READ_UNSYNCED("queries see values that are not yet synced"),
  DROP_SESSION_TOKEN("a client forgets its token when it changes node"),
  PER_REGISTER_CLOCKS("each register has its own clock and its own client token"),
  FORGET_ON_RESTART("a node restarts with empty registers"),
  IGNORE_MAX_LAG("a write is stamped at once, however stale the node's clock"),
  UNSAFE_COPY("a replacement copies from a majority, but the lost folder's answers still count");

  private final String description;

  Bug(String description) {
    this.description = description;
  }

  public static Bug named(String label) {
    return valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String description() {
    return description;
  }

  /** The parts for one run of a node, whose machine tells the time in microseconds. */
  public Parts parts(LongSupplier wallMicros) {
    return new BuggyParts(this, wallMicros);
  }

  /** The token for one client. */
  public Token token() {
    return switch (this) {
      case DROP_SESSION_TOKEN -> new ScopedToken((key, node) -> node, true);
      case PER_REGISTER_CLOCKS -> new ScopedToken((key, node) -> key, false);
      default -> new Token();
    };
  }
}
