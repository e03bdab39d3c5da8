package seriatim.harness.maelstrom;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import seriatim.harness.cluster.local.Pipes;
import seriatim.harness.util.Parallel;

/**
 * The router's end of one node process: a thread that feeds it lines, and one that takes its own.
 */
final class Port implements Closeable {
  /**
   * For a line, and for what waits for a node that does not read. More is lost, as a network may
   * lose it.
   */
  private static final int BYTES_MAX = 64 << 20;

  private final BlockingQueue<byte[]> inbox = new LinkedBlockingQueue<>();
  private final AtomicLong waitingBytes = new AtomicLong();
  private volatile boolean initialized;
  private volatile @Nullable Closeable wiring;

  /** Lines can be sent before this. */
  Pipes connect(Path folder, Consumer<String> listener) throws IOException {
    Pipes pipes = new Pipes(folder, /* errors= */ false);
    OutputStream input = pipes.input();
    InputStream output = pipes.output();
    ThreadFactory threads = Parallel.daemons("router-port");
    Thread feeder = threads.newThread(() -> feed(input));
    feeder.start();
    threads.newThread(() -> listen(output, listener)).start();
    wiring =
        () -> {
          feeder.interrupt();
          pipes.close();
        };
    return pipes;
  }

  boolean wasConnected() {
    return wiring != null;
  }

  /** Whether the node has answered {@code init}. */
  boolean isInitialized() {
    return initialized;
  }

  void markInitialized() {
    initialized = true;
  }

  void send(String line) {
    if (waitingBytes.get() < BYTES_MAX) {
      byte[] bytes = (line + "\n").getBytes(UTF_8);
      waitingBytes.addAndGet(bytes.length);
      inbox.add(bytes);
    }
  }

  private void feed(OutputStream input) {
    try (input) {
      while (true) {
        byte[] bytes = inbox.take();
        waitingBytes.addAndGet(-bytes.length);
        input.write(bytes);
      }
    } catch (IOException | InterruptedException closed) {
      inbox.clear();
    }
  }

  private static void listen(InputStream output, Consumer<String> listener) {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    byte[] chunk = new byte[1 << 16];
    try (output) {
      for (int size = output.read(chunk); size >= 0; size = output.read(chunk)) {
        int from = 0;
        for (int at = 0; at < size; at++) {
          if (chunk[at] == '\n' || line.size() >= BYTES_MAX) {
            line.write(chunk, from, at - from);
            listener.accept(line.toString(UTF_8));
            line.reset();
            from = at + 1;
          }
        }
        line.write(chunk, from, size - from);
      }
    } catch (IOException ended) {
      // The same as the end of the stream.
    }
  }

  @Override
  public void close() throws IOException {
    Closeable connected = wiring;
    if (connected != null) {
      connected.close();
    }
  }
}
