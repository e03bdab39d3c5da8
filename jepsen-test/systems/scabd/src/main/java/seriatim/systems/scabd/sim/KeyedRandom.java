package seriatim.systems.scabd.sim;

/**
 * Chance that depends on what it decides and roughly when, not on how many draws came before. So
 * when shrinking drops an operation, the others mostly meet the same delays and losses as before.
 */
record KeyedRandom(long seed) {
  private static final long GRAIN_NANOS = 4_000_000;

  /** The numbers for one subject. */
  KeyedRandom of(long subject) {
    long mixed = (seed ^ subject) * 0x9E3779B97F4A7C15L + 1;
    mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
    return new KeyedRandom(mixed ^ (mixed >>> 31));
  }

  /** The numbers for a few milliseconds around a time. */
  KeyedRandom at(long nanos) {
    return of(nanos / GRAIN_NANOS);
  }

  /** A number from 0 up to 1. */
  double fraction() {
    return (seed >>> 11) * 0x1.0p-53;
  }

  /** A duration from half of {@code meanNanos} to half as much again. */
  long around(long meanNanos) {
    return (long) (meanNanos * (0.5 + fraction()));
  }
}
