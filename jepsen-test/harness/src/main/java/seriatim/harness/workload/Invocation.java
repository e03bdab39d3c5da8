package seriatim.harness.workload;

/**
 * A client's next operation, to be sent after a pause. The driver chooses a write's value.
 *
 * @param newSession whether the thread first becomes a new process, which has seen nothing
 */
public record Invocation(
    long pauseNanos, String node, boolean isWrite, String key, boolean newSession) {
  public static Invocation read(long pauseNanos, String node, String key) {
    return new Invocation(pauseNanos, node, false, key, false);
  }

  public static Invocation write(long pauseNanos, String node, String key) {
    return new Invocation(pauseNanos, node, true, key, false);
  }
}
