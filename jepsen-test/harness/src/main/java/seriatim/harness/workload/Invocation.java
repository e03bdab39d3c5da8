package seriatim.harness.workload;

import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/**
 * A client's next operation, to be sent after a pause. The driver chooses a plain write's value.
 *
 * @param isWrite whether it is a write or a compare-and-set
 * @param newSession whether the thread first becomes a new process, which has seen nothing
 * @param swap the values of a compare-and-set
 */
public record Invocation(
    long pauseNanos,
    String node,
    boolean isWrite,
    String key,
    boolean newSession,
    @Nullable Swap swap) {
  /** What a compare-and-set expects, and what it writes. */
  public record Swap(String expected, String value) {}

  public static Invocation read(long pauseNanos, String node, String key) {
    return new Invocation(pauseNanos, node, false, key, false, null);
  }

  public static Invocation write(long pauseNanos, String node, String key) {
    return new Invocation(pauseNanos, node, true, key, false, null);
  }

  /** Whether an error says that a compare-and-set found something else than it expected. */
  public static boolean isRefusal(@Nullable String error) {
    return Completion.MISMATCH.equals(error) || Completion.UNWRITTEN.equals(error);
  }

  /** Whether the store answered this step. A refusal is an answer. */
  boolean isServedBy(Completion completion) {
    return completion.isOk()
        || (swap != null
            && completion.type() == Completion.Type.FAIL
            && isRefusal(completion.error()));
  }
}
