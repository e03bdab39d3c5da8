package seriatim.harness.workload;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import seriatim.harness.api.UsageException;

/** The workloads that {@code --workload} can name. Each is a choice of {@link AccessPattern}s. */
public enum Workload {
  MIXED(
      AccessPattern.RANDOM,
      AccessPattern.RANDOM,
      AccessPattern.RANDOM,
      AccessPattern.RANDOM,
      AccessPattern.LITMUS,
      AccessPattern.LITMUS,
      AccessPattern.HOT,
      AccessPattern.COLD,
      AccessPattern.REJOIN),
  REGISTER(AccessPattern.RANDOM),
  LITMUS(AccessPattern.LITMUS),
  HOT_COLD(AccessPattern.HOT, AccessPattern.COLD, AccessPattern.COLD),
  REJOIN(AccessPattern.REJOIN);

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<AccessPattern> patterns;

  Workload(AccessPattern... patterns) {
    this.patterns = List.of(patterns);
  }

  public static Workload named(String label) {
    return Arrays.stream(values())
        .filter(workload -> workload.label().equals(label))
        .findAny()
        .orElseThrow(
            () ->
                new UsageException(
                    "--workload does not know '"
                        + label
                        + "'. Choose from: "
                        + Arrays.stream(values())
                            .map(Workload::label)
                            .collect(Collectors.joining(", "))));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** One thread's generator. It never runs out. */
  public Generator generator(WorkloadContext context, int thread, SplittableRandom random) {
    return new PatternGenerator(context, patterns, thread, random);
  }
}
