package seriatim.harness.run;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import seriatim.harness.fault.Fault;
import seriatim.harness.store.Description;
import seriatim.harness.workload.Tally;

/**
 * Works through the fault schedule until the time limit.
 *
 * <p>A long fault is held past its planned end until the majority side has served a read and a
 * write, or the run's patience is spent. So a slow machine lengthens the fault instead of failing
 * the system, and a stall that analysis finds has lasted the whole patience. After each episode,
 * every node must serve again before the next begins.
 */
final class Nemesis {
  /** Looks in on the run between steps. */
  interface Watch {
    /** Returns whether the run should go on. */
    boolean look() throws IOException, InterruptedException;
  }

  private final TestPlan plan;
  private final Injector injector;
  private final Tally tally;
  private final LongSupplier clockNanos;
  private final LoadClock load;
  private final Watch watch;
  private boolean stopped;

  Nemesis(
      TestPlan plan,
      Injector injector,
      Tally tally,
      LongSupplier clockNanos,
      LoadClock load,
      Watch watch) {
    this.plan = plan;
    this.injector = injector;
    this.tally = tally;
    this.clockNanos = clockNanos;
    this.load = load;
    this.watch = watch;
  }

  /** Returns with every fault ended. */
  void run() throws IOException, InterruptedException {
    Description description = plan.description();
    Schedule schedule =
        new Schedule(
            description.faults(),
            description.members(),
            plan.opTimeout(),
            Schedule.Tempo.STANDARD,
            description.seed());
    for (Optional<Schedule.Episode> next = schedule.next();
        next.isPresent() && !stopped;
        next = schedule.next()) {
      Schedule.Episode episode = next.get();
      if (episode.required() || episode.rest().plus(episode.hold()).compareTo(timeLeft()) <= 0) {
        perform(episode);
      } else if (timeLeft().compareTo(plan.opTimeout().dividedBy(2)) < 0) {
        break; // Until then, a briefer one may fit.
      }
    }
    pass(timeLeft(), () -> false);
  }

  private void perform(Schedule.Episode episode) throws IOException, InterruptedException {
    Duration wait = episode.rest();
    for (Fault fault : episode.faults()) {
      pass(wait, () -> false);
      if (episode.aimed()) {
        tally.awaitWrite(plan.opTimeout().dividedBy(4));
      }
      if (!stopped) {
        injector.start(fault);
      }
      wait = episode.stagger();
    }
    long since = clockNanos.getAsLong();
    for (int part = 0; part < 4; part++) {
      pass(episode.hold().dividedBy(4), () -> false);
      injector.repeat();
    }
    Description description = plan.description();
    BooleanSupplier served =
        tally.progressSince(since, injector.situation(), description.promises());
    // Even where no progress is promised, an election is worth waiting for.
    boolean waits = description.promises().hasLeader() || !description.promises().needsEveryNode();
    if (waits && !episode.brief() && !served.getAsBoolean()) {
      pass(description.patience(), served);
      // The other side has only now fallen behind, as after an election. Let clients see that.
      pass(plan.opTimeout().dividedBy(3), () -> false);
    }
    stopped |= !injector.stopAll();
  }

  private Duration timeLeft() {
    return plan.timeLimit().minus(load.counted());
  }

  /** Lets time pass until the duration is over, the condition holds or the run is stopped. */
  private void pass(Duration duration, BooleanSupplier enough)
      throws IOException, InterruptedException {
    long end = clockNanos.getAsLong() + duration.toNanos();
    while (!stopped && clockNanos.getAsLong() < end && !enough.getAsBoolean()) {
      TimeUnit.NANOSECONDS.sleep(
          Math.min(end - clockNanos.getAsLong(), plan.opTimeout().toNanos() / 4));
      stopped = !watch.look();
    }
  }
}
