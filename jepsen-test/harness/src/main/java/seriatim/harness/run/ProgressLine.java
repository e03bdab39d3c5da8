package seriatim.harness.run;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import seriatim.harness.util.Parallel;

/** A status that is redrawn in place on a terminal, and printed every few seconds elsewhere. */
public final class ProgressLine implements AutoCloseable {
  private static final int COLUMNS = 79;
  private static final String ERASE = "\r\033[K";

  private final PrintWriter out;
  private final boolean terminal = errorsGoToATerminal() && !"dumb".equals(System.getenv("TERM"));
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Parallel.daemons("progress"));
  private boolean closed;

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the timer cancels it.
  public ProgressLine(PrintWriter out, Supplier<String> status) {
    this.out = out;
    long periodMs = terminal ? 200 : 5000;
    timer.scheduleAtFixedRate(() -> show(status.get()), periodMs, periodMs, TimeUnit.MILLISECONDS);
  }

  private static boolean errorsGoToATerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException notLinux) {
      return false;
    }
  }

  private synchronized void show(String status) {
    if (!closed) {
      out.print(
          terminal
              ? ERASE + status.substring(0, Math.min(COLUMNS, status.length()))
              : status + "\n");
      out.flush();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.shutdownNow();
    out.print(terminal ? ERASE : "");
    out.flush();
  }
}
