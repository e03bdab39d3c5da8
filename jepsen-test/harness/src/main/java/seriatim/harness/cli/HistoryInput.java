package seriatim.harness.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import seriatim.checker.History;
import seriatim.checker.HistoryReader;

/** Reads what a command line names, within a time limit even if it is a pipe that stalls. */
final class HistoryInput {
  private HistoryInput() {}

  static History read(String file, InputStream standardInput, HistoryReader base, Duration limit)
      throws IOException, TimeoutException {
    HistoryReader reader = base.timeLimit(limit);
    if (file.equals("-")) {
      return awaiting(() -> reader.read(standardInput, file), limit);
    }
    Path path = Path.of(file);
    return Files.isRegularFile(path) ? reader.read(path) : awaiting(() -> reader.read(path), limit);
  }

  private static History awaiting(Callable<History> read, Duration limit)
      throws IOException, TimeoutException {
    FutureTask<History> task = new FutureTask<>(read);
    Thread thread = new Thread(task, "history-reader");
    thread.setDaemon(true);
    thread.start();
    try {
      return task.get(limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", e);
    } finally {
      task.cancel(true);
    }
  }
}
