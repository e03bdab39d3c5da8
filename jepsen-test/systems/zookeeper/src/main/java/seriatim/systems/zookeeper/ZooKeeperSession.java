package seriatim.systems.zookeeper;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.apache.jute.InputArchive;
import org.apache.jute.Record;
import org.apache.zookeeper.proto.ConnectRequest;
import org.apache.zookeeper.proto.ConnectResponse;
import org.apache.zookeeper.proto.ReplyHeader;
import org.apache.zookeeper.proto.RequestHeader;
import org.jspecify.annotations.Nullable;

/**
 * One ZooKeeper session, which goes to the server that its caller names.
 *
 * <p>It moves as ZooKeeper's own client does, by presenting its id, its password and the last zxid
 * it saw, and a server that is behind that zxid turns it away. Unlike that client it does not sleep
 * for up to a second on each move, and it has no queue from which a request could leave late.
 */
final class ZooKeeperSession implements AutoCloseable {
  /** The session is over, and its order with it. */
  static final class LostException extends IOException {
    private static final long serialVersionUID = 1;

    LostException() {
      super("session expired");
    }
  }

  private static final int SESSION_EXPIRED = -112;

  /** A follower is often a moment behind. The pauses between attempts double from 1 ms. */
  private static final int ATTEMPTS_MAX = 6;

  private final Duration timeout;
  private long id;
  private byte[] password = new byte[16];
  private long lastZxid;
  private int lastXid;
  private long heardNanos;
  private @Nullable Wire wire;
  private @Nullable InetSocketAddress server;

  /** Makes a session that begins at the first {@link #moveTo}. */
  ZooKeeperSession(Duration timeout) {
    this.timeout = timeout;
  }

  /** Attaches the session to {@code target}, unless it is there already. Sends no request. */
  void moveTo(InetSocketAddress target, long deadlineNanos) throws IOException {
    if (id != 0 && System.nanoTime() - heardNanos > timeout.toNanos()) {
      throw new LostException();
    }
    for (int attempt = 0; !target.equals(server); attempt++) {
      try {
        attach(target, deadlineNanos);
      } catch (EOFException turnedAway) {
        if (attempt + 1 == ATTEMPTS_MAX) {
          throw new IOException("not serving, or behind this session", turnedAway);
        }
        LockSupport.parkNanos(1_000_000L << attempt);
      }
    }
  }

  private void attach(InetSocketAddress target, long deadlineNanos) throws IOException {
    close();
    Wire opened = Wire.connect(target, deadlineNanos);
    wire = opened;
    opened.send(new ConnectRequest(0, lastZxid, (int) timeout.toMillis(), id, password, false));
    ConnectResponse response = new ConnectResponse();
    response.deserialize(opened.receive(deadlineNanos), "response");
    if (response.getTimeOut() <= 0) {
      throw new LostException();
    }
    id = response.getSessionId();
    password = response.getPasswd();
    heardNanos = System.nanoTime();
    server = target;
  }

  /**
   * Sends a request once, to the server of the last {@link #moveTo}. If this throws, the request
   * may still take effect, and the caller must {@link #close} the connection.
   *
   * @return ZooKeeper's error code; if that is 0, {@code response} has been filled in
   */
  int call(int opCode, Record request, Record response, long deadlineNanos) throws IOException {
    Wire current = Objects.requireNonNull(wire);
    // Negative xids have meanings of their own.
    lastXid = lastXid % Integer.MAX_VALUE + 1;
    current.send(new RequestHeader(lastXid, opCode), request);
    InputArchive reply = current.receive(deadlineNanos);
    ReplyHeader header = new ReplyHeader();
    header.deserialize(reply, "header");
    if (header.getXid() != lastXid) {
      throw new ProtocolException("the reply is for another request");
    }
    heardNanos = System.nanoTime();
    // An error tells of the server's state too: "no such node" is a read of nil.
    lastZxid = Math.max(lastZxid, header.getZxid());
    if (header.getErr() == SESSION_EXPIRED) {
      throw new LostException();
    }
    if (header.getErr() == 0) {
      response.deserialize(reply, "response");
    }
    return header.getErr();
  }

  /** Drops the connection. The session can still move, until the servers let it expire. */
  @Override
  public void close() {
    Wire current = wire;
    wire = null;
    server = null;
    if (current != null) {
      try {
        current.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
