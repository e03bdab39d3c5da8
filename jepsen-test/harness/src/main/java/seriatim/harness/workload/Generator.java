package seriatim.harness.workload;

import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/** Decides one client thread's operations, one at a time. */
public interface Generator {
  /**
   * The next step, or null when there is no more to do.
   *
   * @param process the thread's process number, which changes after an {@code :info}
   */
  @Nullable Invocation next(int process, long nowNanos);

  /** Learns how the latest step ended. A step that was never sent is not reported. */
  void completed(Invocation step, Completion completion);
}
