package seriatim.harness.workload;

import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/**
 * Adds marker writes to a workload, so that final readers can be ordered after a process even if a
 * time-out ends it long before they begin.
 */
public final class MarkerGenerator implements Generator {
  private final WorkloadContext context;
  private final Generator workload;
  private @Nullable String wroteOn;
  private long markedNanos;
  private boolean finishing;
  private boolean failed;

  public MarkerGenerator(WorkloadContext context, Generator workload) {
    this.context = context;
    this.workload = workload;
  }

  /** Ends the workload. What remains is a last marker, if any write is not yet behind one. */
  public void finish() {
    finishing = true;
  }

  @Override
  public @Nullable Invocation next(int process, long nowNanos) {
    boolean due =
        nowNanos - markedNanos > Math.max(context.timeoutNanos / 4, 10 * context.gapNanos);
    if (wroteOn != null && (finishing || (due && !failed))) {
      markedNanos = nowNanos;
      return Invocation.write(
          failed ? context.backOffNanos() : 0, wroteOn, Ledger.markerOf(process));
    }
    return finishing ? null : workload.next(process, nowNanos);
  }

  @Override
  public void completed(Invocation step, Completion completion) {
    boolean marker = Ledger.isMarker(step.key());
    failed = !step.isServedBy(completion);
    if (step.newSession() || completion.type() == Completion.Type.INFO || (marker && !failed)) {
      wroteOn = null;
    }
    if (step.isWrite() && !marker && completion.isOk()) {
      wroteOn = step.node();
    }
    if (!marker) {
      workload.completed(step, completion);
    }
  }
}
