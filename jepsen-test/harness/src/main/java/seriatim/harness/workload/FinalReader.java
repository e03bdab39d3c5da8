package seriatim.harness.workload;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/**
 * The last client of one node, after healing.
 *
 * <p>A new process may legally read stale values, so its reads would say nothing of lost writes.
 * This one first gets itself ordered after the writers, by reading each one's marker until it sees
 * the last acknowledged value, and only then reads every register.
 */
public final class FinalReader implements Generator {
  private enum Stage {
    /** One write, to show that the node takes writes. */
    WRITE,
    MARKERS,
    /** Read even if a marker never showed, as they may prove that it was lost. */
    REGISTERS,
    DONE
  }

  private static final int RESTARTS_MAX = 5;

  private final WorkloadContext context;
  private final String node;
  private final long patienceNanos;
  private final Map<String, Long> markers;

  /** Those that no process has read yet while it was ordered after the writers. */
  private final Set<String> registers;

  private final Deque<String> pending = new ArrayDeque<>();
  private Stage stage = Stage.WRITE;
  private boolean stalled;
  private boolean caughtUp;
  private long advancedNanos;
  private int restarts;

  /** It gives up on a stage that has not advanced for {@code patience}. */
  public FinalReader(WorkloadContext context, String node, Duration patience) {
    this.context = context;
    this.node = node;
    this.patienceNanos = patience.toNanos();
    this.markers = context.ledger().markers();
    this.registers = new LinkedHashSet<>(context.ledger().registers());
    if (!context.writerFor(node).equals(node)) {
      enter(Stage.MARKERS);
    }
  }

  @Override
  public @Nullable Invocation next(int process, long nowNanos) {
    if (stalled && nowNanos - advancedNanos > patienceNanos) {
      leaveStage();
    }
    while (pending.isEmpty() && (stage == Stage.MARKERS || stage == Stage.REGISTERS)) {
      leaveStage();
    }
    if (!stalled) {
      advancedNanos = nowNanos;
    }
    long pause = stalled ? context.backOffNanos() : 0;
    return switch (stage) {
      case WRITE -> Invocation.write(pause, node, Ledger.markerOf(process));
      case MARKERS, REGISTERS -> Invocation.read(pause, node, pending.element());
      case DONE -> null;
    };
  }

  @Override
  public void completed(Invocation step, Completion completion) {
    stalled =
        !completion.isOk()
            || (stage == Stage.MARKERS
                && !Ledger.shows(completion.value(), markers.getOrDefault(step.key(), 0L)));
    if (stage == Stage.WRITE) {
      if (!stalled) {
        leaveStage();
      }
    } else if (completion.type() == Completion.Type.INFO && !context.isLinearizable()) {
      // Order belongs to a process, so the next one starts with the markers again.
      enter(++restarts > RESTARTS_MAX ? Stage.DONE : Stage.MARKERS);
    } else {
      pending.remove();
      if (stalled) {
        pending.add(step.key());
      } else if (stage == Stage.REGISTERS && caughtUp) {
        registers.remove(step.key());
        restarts = 0;
      }
    }
  }

  private void leaveStage() {
    caughtUp = stage == Stage.MARKERS && pending.isEmpty();
    enter(
        switch (stage) {
          case WRITE -> Stage.MARKERS;
          case MARKERS -> Stage.REGISTERS;
          case REGISTERS, DONE -> Stage.DONE;
        });
  }

  private void enter(Stage next) {
    stage = next;
    stalled = false;
    pending.clear();
    if (next == Stage.MARKERS) {
      pending.addAll(markers.keySet());
    } else if (next == Stage.REGISTERS) {
      pending.addAll(registers);
    }
  }
}
