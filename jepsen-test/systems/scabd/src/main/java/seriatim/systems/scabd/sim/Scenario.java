package seriatim.systems.scabd.sim;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.run.Schedule;
import seriatim.harness.store.Description;
import seriatim.harness.workload.Workload;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Settings;
import seriatim.node.storage.StoreSettings;
import seriatim.systems.scabd.JarClasses;
import seriatim.systems.scabd.NodeJar;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.ScAbdSystem;
import seriatim.systems.scabd.bugs.Bug;

/**
 * All that a seed picks for its run. It does not depend on which bug is planted.
 *
 * @param storedBytesMax the limit on stored bytes for as long as the faults are planned to go on
 * @param valueBytesMax the longest value, or 0 if keys and values are just their names
 * @param gapNanos the mean pause between one client's operations
 * @param failover whether clients fail over by themselves
 * @param length how long the faults go on
 */
record Scenario(
    long seed,
    List<String> members,
    Algorithm algorithm,
    Settings protocol,
    StoreSettings storage,
    long storedBytesMax,
    int valueBytesMax,
    Clocks clocks,
    Workload workload,
    int clients,
    long gapNanos,
    boolean failover,
    FaultMix faults,
    Schedule.Tempo tempo,
    Duration length,
    Climate climate) {

  static final Duration OP_TIMEOUT = Duration.ofMillis(100);
  static final Duration PATIENCE = OP_TIMEOUT.multipliedBy(50);

  private static final long MS = 1_000_000;
  private static final List<String> FAULTS =
      List.of(
          "partition",
          "partition-one",
          "reset",
          "delay",
          "loss",
          "kill",
          "kill-one",
          "power",
          "pause",
          "replace",
          "replace");

  /**
   * Where the logical clocks are.
   *
   * @param epoch the time at which the run begins
   * @param laggards how many of the members begin at 0 all the same
   * @param leaps the chance that a client's token leaps ahead after an operation
   */
  record Clocks(long epoch, int laggards, double leaps) {
    private static final int LIMIT_BITS = 62;

    /** The run begins just short of a power of two, so that it crosses it, or near the limit. */
    static Clocks of(SplittableRandom random) {
      int bits = pick(random, 0, 0, 0, 0, 0, 0, 15, 16, 24, 31, 31, 32, 40, 53, LIMIT_BITS);
      int laggards = pick(random, 0, 0, 1);
      if (bits == LIMIT_BITS) {
        return new Clocks((1L << bits) - (1L << 30), laggards, 0);
      }
      long epoch = bits == 0 ? 0 : (1L << bits) - random.nextInt(2000);
      return new Clocks(epoch, laggards, pick(random, 0.0, 0.0, 0.0, 0.0, 0.01, 0.2));
    }

    long epochOf(int member) {
      return member < laggards ? 0 : epoch;
    }
  }

  /**
   * How the network and the disks behave apart from the nemesis.
   *
   * @param slowDisk how many times as long the second member's syncs take
   * @param straggle the chance that a message or a sync takes up to a time-out longer
   * @param cutsHold whether a cut link delivers late, as TCP does, instead of dropping
   * @param diskErrors the chance that a commit meets a full disk or a failed sync
   * @param roughStarts whether a node that starts may find its log damaged, or crash again
   */
  record Climate(
      long latencyNanos,
      long syncNanos,
      int slowDisk,
      double loss,
      double duplication,
      double straggle,
      boolean cutsHold,
      double diskErrors,
      boolean roughStarts) {
    /**
     * A bare majority needs every one of its members to answer in time. So a large cluster meets
     * mishaps less often at each node, or no algorithm could make the progress that is asked of it.
     */
    static Climate of(SplittableRandom random, long syncNanos, int size) {
      double share = size > 7 ? 5.0 / size : 1;
      return new Climate(
          pick(random, MS / 4, MS / 2, MS, 2 * MS),
          syncNanos,
          pick(random, 1, 1, 1, 4, 20),
          share * pick(random, 0.0, 0.0, 0.02, 0.1),
          pick(random, 0.0, 0.05, 0.3),
          share * pick(random, 0.0, 0.01, 0.1),
          random.nextBoolean(),
          share * pick(random, 0.0, 0.0, 0.005, 0.03),
          random.nextBoolean());
    }

    /** The usual speeds, with nothing going wrong. */
    Climate calm() {
      return new Climate(
          latencyNanos, syncNanos, 1, 0, 0, 0, cutsHold, 0, /* roughStarts= */ false);
    }

    /** A slow disk stays quick enough for an operation to get through it now and then. */
    long syncNanosOf(int member) {
      return member == 1 ? Math.min(slowDisk * syncNanos, Math.max(syncNanos, 10 * MS)) : syncNanos;
    }
  }

  static Scenario of(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int size =
        random.nextInt(200) == 0
            ? pick(random, 9, 17, 31)
            : pick(random, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4, 5, 5, 5, 7);
    List<String> words = new ArrayList<>();
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      words.add(FAULTS.get(random.nextInt(FAULTS.size())));
    }
    double brief = pick(random, 0.6, 0.9, 1.0);
    long syncNanos = pick(random, MS / 4, MS, 3 * MS, 8 * MS);
    Algorithm algorithm =
        pick(
            random,
            Algorithm.SC_ABD,
            Algorithm.SC_ABD,
            Algorithm.SC_ABD,
            Algorithm.SC_ABD,
            Algorithm.MW_ABD,
            Algorithm.ABD);
    Settings protocol = protocol(random);
    // A bound on the lag shows only at a node that has been away, so half of such runs aim there.
    boolean rejoins =
        algorithm == Algorithm.SC_ABD
            && protocol.maxLagMs() != Settings.NO_MAX_LAG
            && seed % 2 == 0;
    if (rejoins) {
      words.add("partition-one");
    }
    return new Scenario(
        seed,
        IntStream.rangeClosed(1, size).mapToObj(i -> "n" + i).toList(),
        algorithm,
        protocol,
        storage(random, syncNanos),
        random.nextInt(12) == 0 ? random.nextInt(500, 4000) : Long.MAX_VALUE,
        random.nextInt(100) == 0 ? Payloads.VALUE_BYTES_MAX : pick(random, 0, 0, 40, 300, 70_000),
        Clocks.of(random),
        rejoins ? Workload.REJOIN : pick(random, Workload.values()),
        random.nextInt(2, 10),
        pick(random, 0L, MS, 2 * MS, 5 * MS),
        random.nextBoolean(),
        FaultMix.fitting(words.stream().distinct().toList(), size),
        new Schedule.Tempo(brief, brief),
        OP_TIMEOUT.multipliedBy(random.nextInt(4, 12)),
        Climate.of(random, syncNanos, size));
  }

  /** A bound on the lag hides bugs, so most runs have none. A small window makes small pages. */
  private static Settings protocol(SplittableRandom random) {
    return new Settings(
        ScAbdSystem.nodeTimeoutMs(OP_TIMEOUT),
        pick(random, 10, 25),
        random.nextInt(5) == 0,
        random.nextInt(3) == 0 ? pick(random, 0, 5, 20, 20, 60) : Settings.NO_MAX_LAG,
        pick(random, 1 << 10, 16 << 10, 8 << 20, 8 << 20));
  }

  /**
   * Small reserves and thresholds make ceilings and compactions as common as faults. The smallest
   * cost so many syncs that they go only with a quick disk.
   */
  private static StoreSettings storage(SplittableRandom random, long syncNanos) {
    boolean quick = syncNanos <= MS;
    return new StoreSettings(
        Long.MAX_VALUE,
        pick(random, quick ? random.nextInt(1, 9) : 32, 32, 256, 1 << 16),
        pick(random, 1, 512, 4096, 1 << 24),
        pick(random, 1, 128, 128 << 10),
        pick(random, quick ? 1 : 4096, quick ? 128 : 4096, 1 << 20),
        pick(random, quick ? 1L : 1024L, 1024L, Long.MAX_VALUE, Long.MAX_VALUE),
        pick(random, 0, 256, 1024, 1 << 14));
  }

  /** Whether the limit on stored bytes has been lifted, so that the run can finish. */
  boolean hasRoomAt(long nanos) {
    return nanos >= length.toNanos();
  }

  /** The settings of a node that starts at this time. */
  StoreSettings storageAt(long nanos) {
    return new StoreSettings(
        hasRoomAt(nanos) ? Long.MAX_VALUE : storedBytesMax,
        storage.clockReserve(),
        storage.compactAfterBytes(),
        storage.compactStepBytes(),
        storage.commitBytes(),
        storage.backlogBytes(),
        storage.paddingBytes());
  }

  @SafeVarargs
  private static <T> T pick(SplittableRandom random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  Promises promises() {
    Promises promises = ScAbdSystem.promises(algorithm.toString(), members);
    return promises.isLinearizable() || protocol.maxLagMs() == Settings.NO_MAX_LAG
        ? promises
        : promises.withMaxLag(Duration.ofMillis(protocol.maxLagMs()));
  }

  Description describe(Optional<Bug> bug, Instant started) {
    List<String> rerun =
        new ArrayList<>(List.of("sim", "--seed", Long.toString(seed), "--seeds", "1"));
    bug.ifPresent(planted -> rerun.addAll(List.of("--bug", planted.label())));
    Optional<NodeJar> jar = JarClasses.linked();
    jar.ifPresent(given -> rerun.addAll(List.of("--node-jar", given.path().toString())));
    String version = seriatim.harness.cli.Main.version();
    String build =
        jar.map(NodeJar::label).orElse(version)
            + bug.map(planted -> " with the bug " + planted.label()).orElse("");
    return new Description(
        version,
        started,
        "scabd-sim",
        Optional.of(algorithm.toString()),
        build,
        "simulated",
        members,
        workload.label(),
        faults,
        seed,
        promises(),
        PATIENCE,
        rerun);
  }
}
