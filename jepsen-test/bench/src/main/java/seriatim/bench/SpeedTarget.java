package seriatim.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What {@code sc-abd} is meant to reach, and what it did. */
record SpeedTarget(String what, double reached, boolean atLeast, double bound) {
  private static final String OURS = "sc-abd";
  private static final String ZOOKEEPER = "zookeeper";

  /** A bound on a figure, or on its ratio to a rival's. */
  private record Goal(
      Experiment scenario, String figure, @Nullable String rival, boolean atLeast, double bound) {}

  private static final List<Goal> GOALS =
      List.of(
          new Goal(Experiment.WRITE_LATENCY, "round_trips", null, false, 1.15),
          new Goal(Experiment.WRITE_LATENCY, "p50_ms", "mw-abd", false, 0.6),
          new Goal(Experiment.READ_LATENCY, "round_trips", null, false, 1.25),
          new Goal(Experiment.WRITES, "ops_per_s", ZOOKEEPER, true, 3),
          new Goal(Experiment.WRITES, "p99_ms", ZOOKEEPER, false, 1),
          new Goal(Experiment.MIXED, "ops_per_s", ZOOKEEPER, true, 1.5),
          new Goal(Experiment.MIXED, "p99_ms", ZOOKEEPER, false, 1),
          new Goal(Experiment.FAILOVER, "cut_stall_ms", ZOOKEEPER, false, 0.1),
          new Goal(Experiment.FAILOVER, "kill_stall_ms", ZOOKEEPER, false, 0.1),
          new Goal(Experiment.RESTART, "restart_ms", null, false, 5000));

  /** The targets whose figures were all measured. */
  static List<SpeedTarget> judge(Measurements results) {
    List<SpeedTarget> targets = new ArrayList<>();
    for (Goal goal : GOALS) {
      String rival = goal.rival;
      Optional<Double> reached =
          rival == null
              ? results.median(OURS, goal.scenario, goal.figure)
              : results.ratio(OURS, rival, goal.scenario, goal.figure);
      if (reached.isPresent()) {
        String what =
            goal.scenario.label() + " " + goal.figure + (rival == null ? "" : " / " + rival + "'s");
        targets.add(new SpeedTarget(what, reached.get(), goal.atLeast, goal.bound));
      }
    }
    return targets;
  }

  boolean isMet() {
    return atLeast ? reached >= bound : reached <= bound;
  }

  Map<String, Object> toData() {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("what", what);
    data.put("reached", Measurements.rounded(reached));
    data.put(atLeast ? "at_least" : "at_most", bound);
    data.put("met", isMet());
    return data;
  }
}
