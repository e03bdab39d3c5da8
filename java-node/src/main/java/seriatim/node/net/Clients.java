package seriatim.node.net;

import io.netty.channel.socket.SocketChannel;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import seriatim.node.engine.Engine;

/** The client connections, and the limits that they share. */
final class Clients {
  static final String BUSY = "the node is at its limit on queued bytes; try again";

  private static final int SWEEP_TICKS = 1000 / Server.TICK_MS;

  final Engine engine;
  final Supplier<Map<String, Object>> info;
  final Intake intake;
  private final Turn turn;
  private final ServerSettings settings;
  private final Set<ClientConnection> connections = new LinkedHashSet<>();
  private long queuedBytes;
  private long accepted;
  private long ticks;

  Clients(Turn turn, Engine engine, ServerSettings settings, Supplier<Map<String, Object>> info) {
    this.turn = turn;
    this.engine = engine;
    this.settings = settings;
    this.info = info;
    this.intake = new Intake(settings.protocol());
  }

  @Nullable Secret secret() {
    return settings.secret();
  }

  void accept(SocketChannel channel) {
    channel.config().setAllowHalfClosure(true).setKeepAlive(true);
    channel.pipeline().addLast(new ClientConnection(channel, turn, this, ++accepted));
  }

  /** Registers a connection if there is room; otherwise returns why not. */
  @Nullable String admit(ClientConnection connection) {
    if (connections.size() >= settings.maxClients()) {
      return "the node is at its limit of " + settings.maxClients() + " client connections";
    }
    connections.add(connection);
    return null;
  }

  void closed(ClientConnection connection) {
    connections.remove(connection);
  }

  /** Counts {@code bytes} as queued, unless that would pass the limit. */
  boolean reserve(int bytes) {
    if (queuedBytes + bytes > settings.maxQueuedBytes()) {
      return false;
    }
    queuedBytes += bytes;
    return true;
  }

  void release(int bytes) {
    queuedBytes -= bytes;
  }

  void tick() {
    if (++ticks % SWEEP_TICKS == 0) {
      List.copyOf(connections).forEach(ClientConnection::secondPassed);
    }
  }

  void report(Map<String, Object> into) {
    into.put("connected_clients", connections.size());
    into.put("queued_bytes", queuedBytes);
  }
}
