package seriatim.node.protocol;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The latest epoch that a node knows for each member. A member's first data folder has epoch 0, and
 * each replacement takes a greater one that no other has. Immutable.
 */
public final class Epochs {
  /** What a node knows until it hears of a replacement. */
  public static final Epochs NONE = new Epochs(new long[0]);

  /** An epoch is a count of seconds, followed by this many random bits. */
  private static final int RANDOM_BITS = 31;

  private static final long RANDOM_MASK = (1L << RANDOM_BITS) - 1;

  /** By position, up to the last that is not 0. */
  private final long[] epochs;

  private Epochs(long[] epochs) {
    this.epochs = epochs;
  }

  /**
   * Returns the epoch that a new folder would like. The time of day only makes it likely that a
   * later attempt outranks an abandoned one. Nothing else depends on it.
   */
  public static long propose(long unixSeconds, long random) {
    long seconds = Math.max(1, Math.min(unixSeconds, 4_000_000_000L));
    return (seconds << RANDOM_BITS) | (random & RANDOM_MASK);
  }

  /** Returns {@code proposed}, or if that is not above {@code known}, the next with its bits. */
  static long outrank(long known, long proposed) {
    return proposed > known ? proposed : (known | RANDOM_MASK) + 1 + (proposed & RANDOM_MASK);
  }

  /** Returns the epoch of the member at this position. */
  public long of(int member) {
    return member < epochs.length ? epochs[member] : 0;
  }

  /** Returns the number of positions up to the last whose epoch is not 0. */
  public int length() {
    return epochs.length;
  }

  /** Returns whether no replacement is known. */
  public boolean isEmpty() {
    return epochs.length == 0;
  }

  /** Returns these epochs, with the member's raised to {@code epoch} if it is less. */
  public Epochs raise(int member, long epoch) {
    if (epoch <= of(member)) {
      return this;
    }
    long[] raised = Arrays.copyOf(epochs, Math.max(epochs.length, member + 1));
    raised[member] = epoch;
    return new Epochs(raised);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Epochs that && Arrays.equals(epochs, that.epochs);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(epochs);
  }

  @Override
  public String toString() {
    return Arrays.toString(epochs);
  }
}
