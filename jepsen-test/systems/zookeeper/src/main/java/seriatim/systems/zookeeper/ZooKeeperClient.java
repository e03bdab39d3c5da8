package seriatim.systems.zookeeper;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.zookeeper.ZooDefs.OpCode;
import org.apache.zookeeper.ZooDefs.Perms;
import org.apache.zookeeper.data.ACL;
import org.apache.zookeeper.data.Id;
import org.apache.zookeeper.proto.CreateRequest;
import org.apache.zookeeper.proto.CreateResponse;
import org.apache.zookeeper.proto.GetDataRequest;
import org.apache.zookeeper.proto.GetDataResponse;
import org.apache.zookeeper.proto.SetDataRequest;
import org.apache.zookeeper.proto.SetDataResponse;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;

/** Registers as znodes. A read is a plain {@code getData}, with no {@code sync} before it. */
final class ZooKeeperClient implements Client {
  private static final int NO_NODE = -101;
  private static final int NODE_EXISTS = -110;

  private static final int ANY_VERSION = -1;
  private static final int PERSISTENT = 0;
  private static final List<ACL> OPEN = List.of(new ACL(Perms.ALL, new Id("world", "anyone")));

  private final Map<String, InetSocketAddress> nodes;
  private final ZooKeeperSession session;
  private final long timeoutNanos;
  private long deadlineNanos;

  ZooKeeperClient(
      Map<String, InetSocketAddress> nodes, ZooKeeperSession session, Duration timeout) {
    this.nodes = nodes;
    this.session = session;
    this.timeoutNanos = timeout.toNanos();
  }

  @Override
  public Completion read(String node, String key) {
    try {
      begin(node);
      GetDataResponse response = new GetDataResponse();
      int code =
          session.call(
              OpCode.getData, new GetDataRequest(path(key), false), response, deadlineNanos);
      if (code == NO_NODE) {
        return Completion.read(null);
      }
      require(code);
      return Completion.read(new String(response.getData(), UTF_8));
    } catch (IOException e) {
      return broken(e, false);
    }
  }

  /**
   * ZooKeeper has no "create or set". A step here follows only the leader's word that the step
   * before it changed nothing, so the value is written at most once.
   */
  @Override
  public Completion write(String node, String key, String value) {
    try {
      begin(node);
    } catch (IOException e) {
      return broken(e, false);
    }
    String path = path(key);
    byte[] data = value.getBytes(UTF_8);
    try {
      int code = set(path, data);
      if (code == NO_NODE) {
        code = create(path, data);
      }
      if (code == NODE_EXISTS) {
        code = set(path, data);
      }
      require(code);
      return Completion.written();
    } catch (IOException e) {
      return broken(e, true);
    }
  }

  @Override
  public void close() {
    session.close();
  }

  private void begin(String node) throws IOException {
    deadlineNanos = System.nanoTime() + timeoutNanos;
    session.moveTo(Objects.requireNonNull(nodes.get(node), node), deadlineNanos);
  }

  private int set(String path, byte[] data) throws IOException {
    SetDataRequest request = new SetDataRequest(path, data, ANY_VERSION);
    return session.call(OpCode.setData, request, new SetDataResponse(), deadlineNanos);
  }

  private int create(String path, byte[] data) throws IOException {
    CreateRequest request = new CreateRequest(path, data, OPEN, PERSISTENT);
    return session.call(OpCode.create, request, new CreateResponse(), deadlineNanos);
  }

  /** Drops the connection, so that a late reply is never taken for the next request's. */
  private Completion broken(IOException cause, boolean writeSent) {
    session.close();
    String error = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    if (cause instanceof SocketTimeoutException) {
      error = Completion.TIMEOUT;
    } else if (cause instanceof EOFException) {
      error = "connection lost";
    }
    return writeSent || cause instanceof ZooKeeperSession.LostException
        ? Completion.info(error)
        : Completion.fail(error);
  }

  private static void require(int code) throws IOException {
    if (code != 0) {
      throw new IOException("ZooKeeper error " + code);
    }
  }

  private static String path(String key) {
    return "/register-" + URLEncoder.encode(key, UTF_8);
  }
}
