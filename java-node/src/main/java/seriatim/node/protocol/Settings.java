package seriatim.node.protocol;

/**
 * The protocol's choices that may differ between members and between runs.
 *
 * @param timeoutMs how long an operation may take before it is given up
 * @param resendMs how long a phase waits before it asks silent nodes again
 * @param twoRoundReads whether every read writes back, as in the paper
 * @param maxLagMs how old a node's knowledge of the clocks may be when it stamps a write at once
 * @param windowBytes the most that the large values of this node's running operations may add up to
 */
public record Settings(
    long timeoutMs, long resendMs, boolean twoRoundReads, long maxLagMs, long windowBytes) {
  /** The {@link #maxLagMs} that gives the paper's algorithm. */
  public static final long NO_MAX_LAG = Long.MAX_VALUE;

  private static final long WINDOW_BYTES = 8 << 20;

  /** What a node runs with unless told otherwise. */
  public static final Settings DEFAULT = new Settings(2000, 250, false, 500, WINDOW_BYTES);

  /** Makes settings with no bound on the lag, and the usual window. */
  public Settings(long timeoutMs, long resendMs, boolean twoRoundReads) {
    this(timeoutMs, resendMs, twoRoundReads, NO_MAX_LAG, WINDOW_BYTES);
  }
}
