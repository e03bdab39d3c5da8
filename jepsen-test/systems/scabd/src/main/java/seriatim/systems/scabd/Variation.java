package seriatim.systems.scabd;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import seriatim.harness.api.UsageException;

/**
 * What a seed picks for a run on real processes. The coarse choices go round with the seed, so any
 * few seeds in a row have them all.
 *
 * @param valueBytesMax the longest value, or 0 if keys and values are just their names
 * @param leaps whether clients' tokens leap ahead, which takes the clocks past 32 bits
 * @param maxLag how far in the past a write may lie; empty for any distance, as in the paper
 * @param patientNodes whether a node gives an operation up only after its client has
 */
record Variation(
    int valueBytesMax,
    boolean leaps,
    Optional<Duration> maxLag,
    boolean twoRoundReads,
    boolean patientNodes,
    int clockReserve,
    int compactAfterBytes,
    long queuedBytesMax) {
  private static final String MAX_LAG = "--max-lag-ms";

  /**
   * The option of {@code --set} that fixes the bound on the lag, and its value for not doing so.
   */
  static final String LAG_OPTION = "max-lag-ms";

  static final String BY_SEED = "seed";

  /** The node's own bound, which it is not told, so that its default is tested. */
  private static final Duration DEFAULT_LAG = Duration.ofMillis(500);

  /** With {@code keepsBound}, no seed lifts the bound on the lag. */
  static Variation of(long seed, String lagOption, boolean keepsBound) {
    SplittableRandom random = new SplittableRandom(seed);
    int valueBytesMax = List.of(70_000, 300, Payloads.VALUE_BYTES_MAX).get(Math.floorMod(seed, 3));
    return new Variation(
        valueBytesMax,
        Math.floorMod(seed, 2) == 0,
        maxLag(lagOption, keepsBound || Math.floorMod(seed, 5) == 0),
        Math.floorMod(seed, 4) == 3,
        random.nextInt(3) == 0,
        List.of(16, 64, 1024, 1 << 16).get(random.nextInt(4)),
        // No test writes enough to reach the usual threshold, and faults should meet compactions.
        random.nextBoolean() ? 8 << 10 : 64 << 10,
        random.nextBoolean() ? 64 << 20 : 2L * valueBytesMax + (16 << 10));
  }

  /**
   * The flags of {@code run}. One that came after the first release goes only where it is known.
   */
  List<String> flags(NodeJar jar, Duration opTimeout) {
    long timeoutMs = ScAbdSystem.nodeTimeoutMs(opTimeout) * (patientNodes ? 2 : 1);
    List<String> flags = new ArrayList<>();
    flags.addAll(List.of("--op-timeout-ms", Long.toString(timeoutMs)));
    flags.addAll(List.of("--clock-reserve", Integer.toString(clockReserve)));
    flags.addAll(List.of("--compact-after-bytes", Integer.toString(compactAfterBytes)));
    flags.addAll(List.of("--max-queued-bytes", Long.toString(queuedBytesMax)));
    if (twoRoundReads) {
      flags.add("--two-round-reads");
    }
    if (!maxLag.equals(Optional.of(DEFAULT_LAG)) && knowsLag(jar)) {
      flags.addAll(
          List.of(MAX_LAG, maxLag.map(lag -> Long.toString(lag.toMillis())).orElse("none")));
    }
    return flags;
  }

  static boolean knowsLag(NodeJar jar) {
    return jar.knowsFlag(MAX_LAG);
  }

  private static Optional<Duration> maxLag(String option, boolean seedBounds) {
    if (option.equals(BY_SEED) || option.equals("none")) {
      return Optional.of(DEFAULT_LAG).filter(lag -> seedBounds && option.equals(BY_SEED));
    }
    if (!option.matches("[0-9]{1,6}")) {
      throw new UsageException(
          "--set " + LAG_OPTION + " takes 0 to 999999, none or seed, not '" + option + "'");
    }
    return Optional.of(Duration.ofMillis(Long.parseLong(option)));
  }

  /** The situations that a run with these choices cannot be expected to reach. */
  Set<Rare> outOfReach(String algorithm, int members) {
    Set<Rare> out = EnumSet.noneOf(Rare.class);
    if (valueBytesMax < Payloads.VALUE_BYTES_MAX) {
      out.add(Rare.LONGEST_VALUE);
    }
    if (!leaps) {
      out.add(Rare.TIME_PAST_32_BITS);
    }
    if (maxLag.isPresent() || !algorithm.equals("sc-abd") || members < 3) {
      out.add(Rare.WRITE_IN_THE_PAST);
    }
    if (twoRoundReads || members < 2) {
      out.add(Rare.WRITE_BACK);
    }
    return out;
  }
}
