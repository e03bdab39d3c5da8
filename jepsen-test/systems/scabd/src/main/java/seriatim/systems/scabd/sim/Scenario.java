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
import seriatim.systems.scabd.ScAbdSystem;
import seriatim.systems.scabd.bugs.Bug;

/**
 * All that a seed picks for its run. It does not depend on which bug is planted.
 *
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
          "pause");

  /**
   * How the network and the disks behave apart from the nemesis.
   *
   * @param straggle the chance that a message or a sync takes up to a time-out longer
   * @param cutsHold whether a cut link delivers late, as TCP does, instead of dropping
   */
  record Climate(
      long latencyNanos,
      long syncNanos,
      double loss,
      double duplication,
      double straggle,
      boolean cutsHold) {
    /** The same speeds, with nothing going wrong. */
    Climate calm() {
      return new Climate(latencyNanos, syncNanos, 0, 0, 0, cutsHold);
    }
  }

  static Scenario of(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int size = pick(random, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4, 5, 5, 5, 7);
    List<String> words = new ArrayList<>();
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      words.add(FAULTS.get(random.nextInt(FAULTS.size())));
    }
    double brief = pick(random, 0.6, 0.9, 1.0);
    return new Scenario(
        seed,
        IntStream.rangeClosed(1, size).mapToObj(i -> "n" + i).toList(),
        pick(
            random,
            Algorithm.SC_ABD,
            Algorithm.SC_ABD,
            Algorithm.SC_ABD,
            Algorithm.SC_ABD,
            Algorithm.MW_ABD,
            Algorithm.ABD),
        new Settings(
            ScAbdSystem.nodeTimeoutMs(OP_TIMEOUT), pick(random, 10, 25), random.nextInt(5) == 0),
        // Small reserves and thresholds make ceilings and compactions as common as faults.
        new StoreSettings(
            Long.MAX_VALUE,
            pick(random, 32, 256, 1 << 16),
            pick(random, 512, 4096, 1 << 24),
            128,
            128,
            Long.MAX_VALUE,
            1024),
        pick(random, Workload.values()),
        random.nextInt(2, 10),
        pick(random, 0L, MS, 2 * MS, 5 * MS),
        random.nextBoolean(),
        FaultMix.fitting(words.stream().distinct().toList(), size),
        new Schedule.Tempo(brief, brief),
        OP_TIMEOUT.multipliedBy(random.nextInt(4, 12)),
        new Climate(
            pick(random, MS / 4, MS / 2, MS, 2 * MS),
            pick(random, MS / 4, MS, 3 * MS, 8 * MS),
            pick(random, 0.0, 0.0, 0.02, 0.1),
            pick(random, 0.0, 0.05, 0.3),
            pick(random, 0.0, 0.01, 0.1),
            random.nextBoolean()));
  }

  @SafeVarargs
  private static <T> T pick(SplittableRandom random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  Promises promises() {
    return ScAbdSystem.promises(algorithm.toString(), members);
  }

  Description describe(Optional<Bug> bug, Instant started) {
    List<String> rerun =
        new ArrayList<>(List.of("sim", "--seed", Long.toString(seed), "--seeds", "1"));
    bug.ifPresent(planted -> rerun.addAll(List.of("--bug", planted.label())));
    String version = seriatim.harness.cli.Main.version();
    String build = version + bug.map(planted -> " with the bug " + planted.label()).orElse("");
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
