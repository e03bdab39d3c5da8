package seriatim.systems.scabd;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import seriatim.harness.gate.GateStep;
import seriatim.harness.gate.Lane;

/** What the gate runs for the node beside its clusters: the simulator, and the contract. */
record ScAbdLanes(long seed, Optional<Path> nodeJar, Optional<String> bug) {
  private static final String SIMULATOR = "simulator";
  private static final String CONTRACT = "contract";

  /** Enough to reach each rare situation many times, however slow the machine. */
  private static final int FIRST_SEEDS = 2000;

  /** What a step needs besides its search: to start, and to store a run. */
  private static final Duration OVERHEAD = Duration.ofSeconds(10);

  /** Long enough for the JVM to warm up, and short enough for the progress line to move. */
  private static final Duration SEARCH_MAX = Duration.ofSeconds(60);

  List<Lane> all() {
    return List.of(this::simulator, this::contract);
  }

  /** After its first seeds, the simulator takes only the processor time that the clusters leave. */
  private Optional<GateStep> simulator(int number, Duration left) {
    long seconds = Math.min(SEARCH_MAX.toSeconds(), left.minus(OVERHEAD).toSeconds());
    if (number > 0 && seconds < 1) {
      return Optional.empty();
    }
    List<String> words = command("sim", seed * 100_000_000 + number * 1_000_000L);
    words.addAll(
        number == 0
            ? List.of("--seeds", Integer.toString(FIRST_SEEDS))
            : List.of("--time-limit", Long.toString(seconds)));
    bug.ifPresent(name -> words.addAll(List.of("--bug", name)));
    return Optional.of(new GateStep(SIMULATOR, SIMULATOR, words, number == 0, number > 0));
  }

  private Optional<GateStep> contract(int number, Duration left) {
    GateStep step =
        new GateStep(
            CONTRACT, CONTRACT, command(CONTRACT, seed), /* required= */ true, /* yields= */ false);
    return number == 0 ? Optional.of(step) : Optional.empty();
  }

  private List<String> command(String name, long firstSeed) {
    List<String> words = new ArrayList<>(List.of(name, "--seed", Long.toString(firstSeed)));
    nodeJar.ifPresent(jar -> words.addAll(List.of("--node-jar", jar.toString())));
    return words;
  }
}
