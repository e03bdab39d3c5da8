package seriatim.harness.gate;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletionService;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import seriatim.checker.Verdict;
import seriatim.harness.run.ExitGuard;
import seriatim.harness.run.ProgressLine;
import seriatim.harness.util.Parallel;

/** Runs lanes of steps side by side, until the budget is spent or a step fails. */
public final class Gate {
  private final Path launcher;
  private final Path folder;
  private final Duration budget;
  private final PrintWriter err;
  private final long startNanos = System.nanoTime();
  private final AtomicInteger started = new AtomicInteger();
  private final List<GateStep> running = new CopyOnWriteArrayList<>();
  private final List<Attempt> attempts = new CopyOnWriteArrayList<>();

  /** Each step gets a store of its own in {@code folder}. Progress goes to {@code err}. */
  public Gate(Path launcher, Path folder, Duration budget, PrintWriter err) {
    this.launcher = launcher;
    this.folder = folder;
    this.budget = budget;
    this.err = err;
  }

  /** Returns once no step is running any more. */
  @SuppressWarnings("try") // The guard and the progress line only need closing.
  public Judgement run(List<Lane> lanes) throws IOException, InterruptedException {
    ExecutorService threads = Executors.newCachedThreadPool(Parallel.daemons("lane"));
    CompletionService<Boolean> ends = new ExecutorCompletionService<>(threads);
    try (ExitGuard guard = new ExitGuard(err);
        ProgressLine line = new ProgressLine(err, this::status)) {
      try {
        for (Lane lane : lanes) {
          Future<Boolean> unused = ends.submit(() -> follow(lane));
        }
        int left = lanes.size();
        while (left > 0 && ends.take().get()) {
          left--;
        }
      } catch (ExecutionException e) {
        if (e.getCause() instanceof IOException cause) {
          throw cause;
        }
        throw new IllegalStateException(e);
      } finally {
        threads.shutdownNow();
        threads.awaitTermination(3, TimeUnit.MINUTES);
      }
    }
    return new Judgement(attempts, elapsed());
  }

  /** Runs a lane to its end, and returns whether the others should go on. */
  private boolean follow(Lane lane) throws IOException, InterruptedException {
    for (int number = 0; ; number++) {
      Optional<GateStep> step = lane.step(number, budget.minus(elapsed()));
      if (step.isEmpty()) {
        return true;
      }
      Attempt attempt = attempt(step.get());
      if (attempt.is(Verdict.UNKNOWN) && !attempt.wasNotTried()) {
        // Real timing differs between runs: a fault that missed once will mostly hit next time.
        attempt = attempt(step.get());
      }
      if (attempt.verdict().isEmpty() || attempt.is(Verdict.INVALID)) {
        return false;
      }
      if (attempt.wasNotTried() && !step.get().required()) {
        return true;
      }
    }
  }

  private Attempt attempt(GateStep step) throws IOException, InterruptedException {
    String name = "%02d-%s".formatted(started.incrementAndGet(), step.arguments().get(0));
    running.add(step);
    Attempt attempt = Attempt.of(step, launcher, folder.resolve(name));
    running.remove(step);
    attempts.add(attempt);
    return attempt;
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  private String status() {
    return String.format(
        Locale.ROOT,
        "%3d/%d s  %d passed  now: %s",
        elapsed().toSeconds(),
        budget.toSeconds(),
        attempts.stream().filter(attempt -> attempt.is(Verdict.VALID)).count(),
        running.stream().map(GateStep::name).collect(Collectors.joining(", ")));
  }
}
