package seriatim.harness.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps the clients' standard error in the run's folder, but not so much that it fills the disk.
 * Thread-safe.
 */
final class ClientLog {
  private static final long RUN_BYTES_MAX = 32 << 20;
  private static final long PROCESS_BYTES_MAX = 2 << 20;
  private static final int TAIL_BYTES = 1000;

  private final Path file;
  private final AtomicLong runBytes = new AtomicLong();
  private volatile String tail = "";

  ClientLog(Path file) {
    this.file = file;
  }

  /** Copies one process's stream to its end, and returns the last of it. */
  String drain(InputStream errors) {
    byte[] chunk = new byte[1 << 16];
    String last = "";
    long kept = 0;
    try (errors;
        OutputStream out = new FileOutputStream(file.toFile(), /* append= */ true)) {
      for (int size = errors.read(chunk); size >= 0; size = errors.read(chunk)) {
        if (hasRoom(kept)) {
          out.write(chunk, 0, size);
          kept += size;
          runBytes.addAndGet(size);
          out.write(
              hasRoom(kept)
                  ? new byte[0]
                  : "\nseriatim: this client has logged too much; the rest is left out\n"
                      .getBytes(UTF_8));
        }
        int from = Math.max(0, size - TAIL_BYTES);
        last += new String(chunk, from, size - from, UTF_8);
        last = last.substring(Math.max(0, last.length() - TAIL_BYTES));
        tail = last;
      }
    } catch (IOException e) {
      tail = e.toString();
    }
    return last;
  }

  /** The end of what the latest process to log anything has logged. */
  String tail() {
    return tail;
  }

  private boolean hasRoom(long processBytes) {
    return processBytes < PROCESS_BYTES_MAX && runBytes.get() < RUN_BYTES_MAX;
  }
}
