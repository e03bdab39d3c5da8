package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * Times {@code check}, as a whole process with 1 GB of heap for each million operations, on
 * simulated histories, and prints a table. Started by {@code jepsen-test/checker/benchmark}; it is
 * not a test.
 */
final class Benchmark {
  private static final int RUNS = Integer.getInteger("runs", 3);

  /** Another build's launcher, to time in turn with this one on the same files; or empty. */
  private static final String AGAINST = System.getProperty("against", "");

  /** Each is a model, the verdict to expect, and a {@link Shape}. */
  private static final List<String> CASES =
      List.of(
          "sequential valid ops=100000 store=lagging clients=10 keys=1",
          "sequential valid ops=100000 store=lagging clients=50 keys=100 timeouts=10",
          "sequential valid ops=100000 store=lagging clients=10000 keys=1000",
          "sequential valid ops=100000 store=lagging clients=100 keys=10 layout=grouped",
          "sequential valid ops=100000 store=quorum clients=1000 keys=30 timeouts=10",
          "sequential valid ops=100000 store=quorum clients=100 keys=10 clocks=lying cas=10",
          "sequential valid ops=100000 store=drifting clients=100 keys=100",
          "sequential valid ops=100000 store=lagging clients=100 keys=100 layout=bare",
          "sequential valid ops=100000 store=drifting clients=1000 keys=30 layout=bare",
          "sequential invalid ops=100000 store=lagging clients=50 keys=100 anomaly=knot",
          "sequential valid ops=1000000 store=lagging clients=50 keys=100 timeouts=10",
          "sequential valid ops=1000000 store=quorum clients=10000 keys=1000",
          "sequential valid ops=1000000 store=quorum clients=30 keys=10 clocks=honest",
          "sequential valid ops=1000000 store=drifting clients=100 keys=100",
          "sequential invalid ops=1000000 store=lagging clients=10 keys=1 anomaly=buffering",
          "sequential invalid ops=1000000 store=lagging clients=100 keys=100 anomaly=knot",
          "sequential valid ops=1000000 store=lagging clients=50 keys=100 anomaly=twice",
          "sequential valid ops=10000000 store=lagging clients=50 keys=100 timeouts=10",
          "linearizable valid ops=100000 clients=10 keys=10",
          "linearizable valid ops=100000 clients=10 keys=1",
          "linearizable valid ops=12000 clients=10 keys=1 values=10 cas=33",
          "linearizable valid ops=12000 clients=60 keys=6 values=10 cas=33",
          "linearizable valid ops=12000 clients=60 keys=1 values=10 cas=33",
          "linearizable valid ops=12000 clients=30 keys=1 values=10 cas=33 timeouts=10");

  private Benchmark() {}

  /** Takes the launcher, a file to write each history to, and a regular expression of cases. */
  public static void main(String[] args) throws IOException, InterruptedException {
    System.out.println(
        "| model | history | verdict | seconds | against | ratio |\n|---|---|---|---|---|---|");
    for (String each : CASES) {
      if (each.matches(".*(" + args[2] + ").*")) {
        time(args[0], Path.of(args[1]), each.split(" ", 3));
      }
    }
    if ("library".matches(".*(" + args[2] + ").*")) {
      timeTheLibrary();
    }
  }

  private static void time(String launcher, Path file, String[] parts)
      throws IOException, InterruptedException {
    try (Writer out = Files.newBufferedWriter(file)) {
      new SimulatedStore(Shape.of(parts[2])).write(out);
    }
    double[] ours = new double[RUNS];
    double[] theirs = new double[RUNS];
    for (int run = 0; run < RUNS; run++) {
      ours[run] = seconds(launcher, file, parts);
      theirs[run] = AGAINST.isEmpty() ? 0 : seconds(AGAINST, file, parts);
    }
    Arrays.sort(ours);
    Arrays.sort(theirs);
    double median = ours[RUNS / 2];
    String beside =
        AGAINST.isEmpty()
            ? "|"
            : String.format(
                Locale.ROOT, "%.2f | %.1f", theirs[RUNS / 2], theirs[RUNS / 2] / median);
    System.out.printf(
        Locale.ROOT,
        "| %s | `%s` | %s | %.2f | %s |%n",
        parts[0],
        parts[2],
        parts[1],
        median,
        beside);
  }

  private static double seconds(String launcher, Path file, String[] parts)
      throws IOException, InterruptedException {
    ProcessBuilder check =
        new ProcessBuilder(launcher, "check", "--model", parts[0], file.toString());
    int gibibytes = Math.max(1, Shape.of(parts[2]).ops() / 1_000_000);
    check.environment().put("SERIATIM_OPTS", "-Xmx" + gibibytes + "g");
    check.redirectError(ProcessBuilder.Redirect.DISCARD);
    long beganNanos = System.nanoTime();
    Process process = check.start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    process.waitFor();
    if (!said.startsWith(parts[1] + "\t")) {
      throw new IllegalStateException("expected " + String.join(" ", parts) + ", got " + said);
    }
    return (System.nanoTime() - beganNanos) / 1e9;
  }

  /** Builds short stale histories in memory, and checks each as a simulator would. */
  private static void timeTheLibrary() {
    int histories = 5000;
    int length = 300;
    Checker checker = Checker.of(Model.SEQUENTIAL);
    Random random = new Random(1);
    long beganNanos = System.nanoTime();
    for (int i = 0; i < histories; i++) {
      HistoryBuilder builder = History.builder();
      Integer[] registers = new Integer[4];
      for (int op = 0; op < length; op++) {
        int process = random.nextInt(6);
        int key = random.nextInt(registers.length);
        if (random.nextBoolean()) {
          registers[key] = op;
          builder.invokeWrite(process, key, op).ok(process);
        } else {
          builder.invokeRead(process, key).okRead(process, registers[key]);
        }
        builder.logicalTime(2L * op + 2, 2L * op + 3);
      }
      History history = builder.invokeRead(9, 0).okRead(9, null).logicalTime(0, 1).build();
      Verdict verdict = checker.check(history).verdict();
      if (verdict.and(checker.checkLogicalTime(history).verdict()) != Verdict.VALID) {
        throw new IllegalStateException("expected a valid history");
      }
    }
    double rate = histories * length * 1e9 / (System.nanoTime() - beganNanos);
    System.out.printf(Locale.ROOT, "%nlibrary: %,.0f operations a second on one thread%n", rate);
  }
}
