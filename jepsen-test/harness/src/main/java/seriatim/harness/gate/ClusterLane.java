package seriatim.harness.gate;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import seriatim.harness.workload.Workload;

/**
 * Runs of {@code test} under the faults that its flags name. The first round is required: it has
 * each algorithm, and the upgrade, under the mixed workload. Later rounds take the workloads in
 * turn.
 */
public final class ClusterLane implements Lane {
  public static final String PART = "clusters";

  private static final long SECONDS_MAX = 20;

  private record Kind(String name, List<String> flags) {}

  private final List<Kind> kinds = new ArrayList<>();
  private final List<String> shared;
  private final long firstSeed;
  private final long seconds;
  private int taken;
  private long lastStartNanos = System.nanoTime();

  /** Every run gets the {@code shared} flags. */
  public ClusterLane(
      String system,
      List<String> algorithms,
      Optional<Path> upgradeFrom,
      List<String> shared,
      long firstSeed,
      Duration budget) {
    algorithms.forEach(name -> kinds.add(new Kind(name, List.of("--algorithm", name))));
    if (kinds.isEmpty()) {
      kinds.add(new Kind(system, List.of()));
    }
    upgradeFrom.ifPresent(
        old -> kinds.add(1, new Kind("upgrade", List.of("--upgrade-from", old.toString()))));
    this.shared = shared;
    this.firstSeed = firstSeed;
    this.seconds = Math.max(1, Math.min(SECONDS_MAX, budget.toSeconds() / (2L * kinds.size())));
  }

  /** It keeps its own count, so that two lanes can share it. */
  @Override
  public synchronized Optional<GateStep> step(int ofLane, Duration left) {
    int round = taken / kinds.size();
    long lastTookNanos = System.nanoTime() - lastStartNanos;
    if (round > 0 && left.toNanos() < Math.max(lastTookNanos, seconds * 1_000_000_000)) {
      return Optional.empty();
    }
    lastStartNanos = System.nanoTime();
    Kind kind = kinds.get(taken % kinds.size());
    Workload[] workloads = Workload.values();
    Workload workload =
        round == 0 ? Workload.MIXED : workloads[Math.floorMod(firstSeed + taken, workloads.length)];
    List<String> words = new ArrayList<>(List.of("test"));
    words.addAll(List.of("--workload", workload.label(), "--time-limit", Long.toString(seconds)));
    words.addAll(List.of("--seed", Long.toString(firstSeed + taken++)));
    words.addAll(kind.flags);
    words.addAll(shared);
    return Optional.of(new GateStep(PART, kind.name, words, round == 0, /* yields= */ false));
  }
}
