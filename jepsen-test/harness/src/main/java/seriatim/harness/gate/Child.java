package seriatim.harness.gate;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A process that cannot outlive this one, even if this one is ended by SIGKILL.
 *
 * <p>A small shell stands between the two, and holds a pipe from this process. When that closes, it
 * sends the child SIGTERM, so that the child can clean up, and SIGKILL if that takes too long.
 */
public final class Child implements AutoCloseable {
  private static final int GRACE_SECONDS = 60;
  private static final String KEEPER =
      """
      trap '' INT HUP
      exec 3<&0
      "$@" </dev/null 3<&- &
      child=$!
      trap '' TERM
      (
        read -r signal <&3
        kill -s "${signal:-TERM}" "$child"
        for _ in $(seq %d); do sleep 0.1; kill -0 "$child" || exit; done
        kill -9 "$child"
      ) >/dev/null 2>&1 &
      watcher=$!
      wait "$child" 2>/dev/null
      status=$?
      kill -9 "$watcher" 2>/dev/null
      exit "$status"
      """
          .formatted(10 * GRACE_SECONDS);

  private final Process keeper;

  /** Starts {@code command}, with all its output appended to {@code output}. */
  public Child(List<String> command, Path output) throws IOException {
    List<String> words = new ArrayList<>(List.of("sh", "-c", KEEPER, "seriatim-keeper"));
    words.addAll(command);
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(output.toFile()));
    builder
        .environment()
        .put("SERIATIM_COMMAND", System.getProperty("seriatim.command", "./seriatim"));
    keeper = builder.start();
  }

  public boolean isAlive() {
    return keeper.isAlive();
  }

  /** Waits for the exit status. */
  public int await() throws InterruptedException {
    return keeper.waitFor();
  }

  /** Ends the process with SIGKILL, and waits for that. */
  public void kill() throws IOException {
    if (isAlive()) {
      keeper.outputWriter().append("KILL\n").flush();
    }
    close();
  }

  /** Ends the process with SIGTERM, and waits for that. */
  @Override
  public void close() throws IOException {
    keeper.getOutputStream().close();
    keeper.onExit().completeOnTimeout(keeper, 2L * GRACE_SECONDS, TimeUnit.SECONDS).join();
  }
}
