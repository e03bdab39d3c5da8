package seriatim.systems.scabd.sim;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Notices a run that never ends. It counts processor time, so a busy machine cannot trip it. */
final class Watchdog {
  private record Run(long seed, long startedCpuNanos) {}

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final Map<Thread, Run> runs = new ConcurrentHashMap<>();
  private final Duration limit;

  Watchdog(Duration limit) {
    this.limit = limit;
  }

  /** Runs a seed on this thread, under watch. */
  <T> T watch(long seed, Supplier<T> run) {
    runs.put(Thread.currentThread(), new Run(seed, threads.getCurrentThreadCpuTime()));
    try {
      return run.get();
    } finally {
      runs.remove(Thread.currentThread());
    }
  }

  /** Throws a {@link Breakdown} if a run is past the limit. Its thread cannot be stopped. */
  void look() {
    runs.forEach(
        (thread, run) -> {
          if (threads.getThreadCpuTime(thread.getId()) - run.startedCpuNanos > limit.toNanos()) {
            throw new Breakdown(
                run.seed,
                "the node hangs: its run has used " + limit.toSeconds() + " s of processor time",
                thread.getStackTrace());
          }
        });
  }
}
