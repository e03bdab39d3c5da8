package seriatim.bench;

import java.time.Duration;
import java.util.List;

/**
 * What to measure, and for how long.
 *
 * @param duration one repeat of a throughput scenario; the other scenarios take shares of it
 * @param registers how many the {@code restart} scenario stores
 * @param soak how long the {@code memory} scenario runs
 */
record Plan(
    List<Experiment> scenarios,
    Duration duration,
    Duration warmUp,
    int repeats,
    int clients,
    int registers,
    Duration soak) {

  /** Those of the candidates that were asked for. */
  List<Experiment> among(Experiment... candidates) {
    return List.of(candidates).stream().filter(scenarios::contains).toList();
  }
}
