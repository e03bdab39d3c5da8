package seriatim.harness.cluster.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import seriatim.harness.util.Parallel;

/** How a command ended, here or on a host, and what it printed. */
public record Output(int status, String text) {
  /** Runs a program on this machine, with no input. The advice ends the error if it runs late. */
  public static Output of(ProcessBuilder program, Duration timeout, String advice)
      throws IOException {
    return of(program, InputStream.nullInputStream(), timeout, advice);
  }

  /** Runs a program on this machine. It is killed if it runs late or the caller is interrupted. */
  static Output of(ProcessBuilder program, InputStream input, Duration timeout, String advice)
      throws IOException {
    Process process = program.redirectErrorStream(true).start();
    try {
      Future<Long> fed =
          inBackground(
              () -> {
                try (OutputStream in = process.getOutputStream()) {
                  return input.transferTo(in);
                }
              });
      Future<Output> ended =
          inBackground(
              () -> {
                String text = new String(process.getInputStream().readAllBytes(), UTF_8);
                return new Output(process.waitFor(), text.strip());
              });
      Output output = await(ended, timeout, program.command().get(0), advice);
      if (output.ok()) {
        await(fed, timeout, program.command().get(0), advice);
      }
      return output;
    } finally {
      process.destroyForcibly();
    }
  }

  /** The text on one line, for a message. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\s\\p{Cntrl}]+", " ").strip();
  }

  public boolean ok() {
    return status == 0;
  }

  /**
   * The text, if the command succeeded.
   *
   * @param what the start of the error message if it did not
   */
  public String orThrow(String what) throws IOException {
    if (!ok()) {
      throw new IOException(
          what + " (status " + status + ")" + (text.isEmpty() ? "" : ": " + text));
    }
    return text;
  }

  static <T> T await(Future<T> result, Duration timeout, String who, String advice)
      throws IOException {
    try {
      return result.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      throw new InterruptedIOException("interrupted");
    } catch (TimeoutException e) {
      throw new IOException(who + " took over " + timeout.toSeconds() + " s." + advice, e);
    } catch (ExecutionException e) {
      throw new IOException(e.getCause() == null ? who : e.getCause().getMessage(), e);
    }
  }

  private static <T> Future<T> inBackground(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    Parallel.daemons("program").newThread(task).start();
    return task;
  }
}
