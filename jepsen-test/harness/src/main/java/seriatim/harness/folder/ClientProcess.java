package seriatim.harness.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import seriatim.harness.cluster.agent.Launch;
import seriatim.harness.cluster.local.Pipes;
import seriatim.harness.cluster.local.Workplace;
import seriatim.harness.util.Parallel;

/**
 * A running client, which should print one line for each that it is sent. For one thread at a time.
 */
final class ClientProcess implements AutoCloseable {
  /** What came of a wait. */
  sealed interface Heard {}

  record Line(String text) implements Heard {}

  /** Time ran out, perhaps with a line begun. */
  record Silence(String begun) implements Heard {}

  /** More than one line, or more than a line's worth. */
  record Flood(String text) implements Heard {}

  /** The tree has ended, and this is the end of its standard error. */
  record Exit(int status, String errors) implements Heard {}

  private static final int OUTPUT_BYTES_MAX = 1 << 20;
  private static final int INTAKE_POLL_MS = 5;

  private final Workplace workplace;
  private final Pipes pipes;
  private final OutputStream input;
  private final Launch tree;
  private final CompletableFuture<String> errors = new CompletableFuture<>();
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private boolean unasked;
  private @Nullable Exit exit;

  @SuppressWarnings("FutureReturnValueIgnored") // These only clean up and notify.
  ClientProcess(Workplace workplace, List<String> command, ClientLog log) throws IOException {
    this.workplace = workplace;
    this.pipes = new Pipes(workplace.folder(), /* errors= */ true);
    this.input = pipes.input();
    InputStream output = pipes.output();
    InputStream errorStream = pipes.errors();
    CompletableFuture<Void> read = new CompletableFuture<>();
    ThreadFactory threads = Parallel.daemons("client-process");
    threads.newThread(() -> errors.complete(log.drain(errorStream))).start();
    threads.newThread(() -> collect(output, read)).start();
    try {
      this.tree = workplace.start(pipes.around(command));
    } catch (IOException e) {
      release();
      throw e;
    }
    tree.exit().whenComplete((status, failure) -> release());
    read.thenCombine(tree.exit().exceptionally(lost -> -1), (done, status) -> status)
        .thenAcceptBoth(errors, (status, said) -> ended(new Exit(status, said)));
  }

  /** Sends a line, unless the process has printed something unasked. */
  synchronized void send(String line) {
    try {
      unasked = !pending.toString(UTF_8).replace("\uFEFF", "").isBlank();
      if (!unasked) {
        input.write((line + "\n").getBytes(UTF_8));
      }
    } catch (IOException ended) {
      // The wait that follows tells of the exit.
    }
  }

  /** Waits until the process has read what it was sent, which shows that it is done starting. */
  synchronized void awaitIntake(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (pipes.hasUnreadInput() && pending.size() == 0 && System.nanoTime() < deadline) {
      wait(INTAKE_POLL_MS);
    }
  }

  synchronized Heard listen(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (true) {
      String text = pending.toString(UTF_8).replaceFirst("^\\x{FEFF}", "").stripLeading();
      if (unasked || pending.size() >= OUTPUT_BYTES_MAX || text.strip().contains("\n")) {
        return new Flood(text);
      }
      if (text.contains("\n") || (exit != null && !text.isEmpty())) {
        pending.reset();
        return new Line(text.strip());
      }
      long leftNanos = deadline - System.nanoTime();
      if (exit != null || leftNanos <= 0) {
        return exit != null ? exit : new Silence(text);
      }
      TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
    }
  }

  void endInput() throws IOException {
    input.close();
    pipes.releaseInput();
  }

  /** Kills the whole tree. */
  @Override
  public void close() {
    try {
      workplace.end(tree);
    } catch (IOException runIsOver) {
      // Closing the workplace ends every tree.
    }
  }

  /** Reads no further than a flood, so that the process then waits and costs nothing. */
  private void collect(InputStream output, CompletableFuture<Void> done) {
    byte[] chunk = new byte[1 << 13];
    try (output) {
      int size = output.read(chunk);
      while (size >= 0 && add(chunk, size)) {
        size = output.read(chunk);
      }
    } catch (IOException ended) {
      // The same as the end of the stream.
    }
    done.complete(null);
  }

  private synchronized boolean add(byte[] chunk, int size) {
    pending.write(chunk, 0, size);
    notifyAll();
    return pending.size() < OUTPUT_BYTES_MAX;
  }

  private synchronized void ended(Exit how) {
    exit = how;
    notifyAll();
  }

  private void release() {
    try (input) {
      pipes.close();
    } catch (IOException leftToTheWorkplace) {
      // It removes its folder whole.
    }
  }
}
