package seriatim.harness.cluster.local;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Loopback ports that stay ours while a killed node is not listening on them.
 *
 * <p>They lie below the range from which the system picks the ports of outgoing connections. Other
 * runs keep out of a block because its first port stays bound.
 */
public final class PortBlock implements Closeable {
  static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private static final int FIRST = 12_000;
  private static final int SIZE = 64;
  private static final int BLOCKS = 300;

  private final ServerSocket lock;
  private int next;

  private PortBlock(ServerSocket lock) {
    this.lock = lock;
    this.next = lock.getLocalPort() + 1;
  }

  public static PortBlock reserve() throws IOException {
    int start = ThreadLocalRandom.current().nextInt(BLOCKS);
    for (int i = 0; i < BLOCKS; i++) {
      ServerSocket lock = bind(FIRST + (start + i) % BLOCKS * SIZE);
      if (lock != null) {
        return new PortBlock(lock);
      }
    }
    throw new IOException(
        "no free loopback ports from " + FIRST + " to " + (FIRST + BLOCKS * SIZE));
  }

  /** The next port of the block that nothing else listens on. */
  public InetSocketAddress take() throws IOException {
    while (next < lock.getLocalPort() + SIZE) {
      try (ServerSocket trial = bind(next++)) {
        if (trial != null) {
          return new InetSocketAddress(LOOPBACK, trial.getLocalPort());
        }
      }
    }
    throw new IOException("too few free loopback ports after " + lock.getLocalPort());
  }

  private static @Nullable ServerSocket bind(int port) {
    try {
      return new ServerSocket(port, 1, LOOPBACK);
    } catch (IOException taken) {
      return null;
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
