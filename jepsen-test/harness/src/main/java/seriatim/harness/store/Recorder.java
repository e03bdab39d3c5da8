package seriatim.harness.store;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/** Takes a history's events as they happen, and gives each its time. */
public interface Recorder {
  /** Every fault has ended and the final readers begin. */
  String FINAL_READS = "final-reads";

  /** The run reached its end. A history without this event was cut short. */
  String FINISHED = "finished";

  /** A node's process ended without being killed. */
  String NODE_EXITED = "node-exited";

  /** With no fault in force, a node served no read, or no write, for the run's whole patience. */
  String NODE_STUCK = "node-stuck";

  /** The harness saw that a fault did not reach all that it was meant to. */
  String FAULT_MISSED = "fault-missed";

  /** A node did what no correct one does, and no operation's outcome says so. */
  String NODE_WRONG = "node-wrong";

  /** The harness saw the client take reads to other nodes than the one named. */
  String CLIENT_REDIRECTS = "client-redirects";

  /** Records a write of {@code value}, or a read if that is null, before it is sent. */
  default void invoke(int process, String node, String key, @Nullable String value) {
    invoke(process, node, key, null, value);
  }

  /** As the other form, but with {@code expected} the write is a compare-and-set. */
  void invoke(
      int process, String node, String key, @Nullable String expected, @Nullable String value);

  /** Records the end of the operation that was invoked with the same arguments. */
  default void complete(
      int process, String node, String key, @Nullable String value, Completion completion) {
    complete(process, node, key, null, value, completion);
  }

  void complete(
      int process,
      String node,
      String key,
      @Nullable String expected,
      @Nullable String value,
      Completion completion);

  /** Records an event of the nemesis. */
  void note(String f, @Nullable Object value);

  default void nodeExited(String node, int status) {
    note(NODE_EXITED, new TreeMap<>(Map.of("node", node, "status", status)));
  }
}
