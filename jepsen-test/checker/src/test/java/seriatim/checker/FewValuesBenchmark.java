package seriatim.checker;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Checks simulated histories of Jepsen's classic workload, each from a new seed, and prints how
 * many were decided or explained in time. Started by {@code jepsen-test/checker/benchmark
 * few-values}.
 */
final class FewValuesBenchmark {
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final int SMALL_CORE = 12;
  private static final List<String> ANOMALIES =
      List.of("blank", "stale", "echo", "buffering", "back");

  private FewValuesBenchmark() {}

  /** Takes how many histories of each kind to make, and the first seed. */
  public static void main(String[] args) {
    int count = Integer.parseInt(args[0]);
    long first = args.length > 1 ? Long.parseLong(args[1]) : System.currentTimeMillis() / 1000;
    int decided = 0;
    int explained = 0;
    for (long seed = first; seed < first + count; seed++) {
      String shape = shape(seed);
      decided += check(shape, Model.SEQUENTIAL, Verdict.VALID) ? 1 : 0;
      String anomaly = ANOMALIES.get((int) (seed % ANOMALIES.size()));
      boolean timed = anomaly.equals("stale");
      String planted = (timed ? shape.replace("lagging", "atomic") : shape) + " anomaly=" + anomaly;
      explained +=
          check(planted, timed ? Model.LINEARIZABLE : Model.SEQUENTIAL, Verdict.INVALID) ? 1 : 0;
    }
    System.out.printf(
        "%nFrom seed %d: %d of %d valid histories decided in %d s; %d of %d anomalies with a core of at most %d%n",
        first, decided, count, LIMIT.toSeconds(), explained, count, SMALL_CORE);
  }

  private static String shape(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return String.format(
        Locale.ROOT,
        "store=lagging ops=%d clients=%d %s values=%d cas=25 timeouts=%d lag=%d errors=%s seed=%d",
        random.nextInt(2000, 20_001),
        random.nextInt(5, 31),
        random.nextInt(3) == 0
            ? "turn=" + random.nextInt(200, 1500)
            : "keys=" + random.nextInt(1, 11),
        random.nextBoolean() ? 5 : 10,
        random.nextInt(3),
        random.nextInt(10, 300),
        random.nextBoolean() ? "said" : "none",
        seed);
  }

  private static boolean check(String shape, Model model, Verdict expected) {
    History history = new SimulatedStore(Shape.of(shape)).history();
    long beganNanos = System.nanoTime();
    Result result = Checker.of(model).timeLimit(LIMIT).maxAnomalies(1).check(history);
    double seconds = (System.nanoTime() - beganNanos) / 1e9;
    if (result.verdict() != expected && result.verdict() != Verdict.UNKNOWN) {
      throw new IllegalStateException(shape + ": " + result.explanation());
    }
    Optional<Anomaly> anomaly = result.anomalies().stream().findFirst();
    String found = anomaly.map(each -> each.name() + ", " + each.core().size()).orElse("");
    System.out.printf(
        Locale.ROOT, "%5.2f s  %-7s  %s  %s%n", seconds, result.verdict(), shape, found);
    return result.verdict() == expected
        && anomaly.stream()
            .allMatch(each -> !each.name().equals("dead end") && each.core().size() <= SMALL_CORE);
  }
}
