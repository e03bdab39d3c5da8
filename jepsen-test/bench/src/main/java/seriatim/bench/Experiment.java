package seriatim.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import seriatim.harness.api.UsageException;

/** What can be measured. */
enum Experiment {
  WRITE_LATENCY(1),
  READ_LATENCY(0),
  WRITES(1),
  MIXED(0.5),
  READS(0),
  FAILOVER(1),
  ROUNDS(0.5),
  RESTART(1),
  MEMORY(0.5);

  final double writeShare;

  Experiment(double writeShare) {
    this.writeShare = writeShare;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static Experiment named(String label) {
    return Arrays.stream(values())
        .filter(scenario -> scenario.label().equals(label))
        .findFirst()
        .orElseThrow(
            () ->
                new UsageException(
                    "--scenarios does not know '"
                        + label
                        + "'. Choose from: "
                        + Arrays.stream(values())
                            .map(Experiment::label)
                            .collect(Collectors.joining(", "))));
  }
}
