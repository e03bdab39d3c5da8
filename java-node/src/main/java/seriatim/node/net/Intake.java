package seriatim.node.net;

import java.util.LinkedHashMap;
import java.util.Map;
import seriatim.node.protocol.Settings;

/**
 * Lets in only as many bulky values as the protocol's window could hold. The rest wait in their
 * sockets, in order, where they cost the node nothing, and are refused if they wait too long.
 */
final class Intake {
  /** Values up to this length do not wait. */
  static final int LIGHT_BYTES = 64 << 10;

  private record Claim(int bytes, long sinceMs) {}

  private final Settings settings;
  private final Map<ClientConnection, Claim> waiting = new LinkedHashMap<>();
  private final Map<ClientConnection, Claim> admitted = new LinkedHashMap<>();

  Intake(Settings settings) {
    this.settings = settings;
  }

  /** Returns whether a value may be read now. If not, the connection is told later. */
  boolean admits(ClientConnection connection, int bytes) {
    Claim claim = new Claim(bytes, Turn.nowMs());
    boolean now = waiting.isEmpty() && fits(bytes, claim.sinceMs);
    (now ? admitted : waiting).put(connection, claim);
    return now;
  }

  /** Takes note that a connection's command is over, or that it has closed. */
  void release(ClientConnection connection) {
    waiting.remove(connection);
    admitted.remove(connection);
  }

  /** Tells the connections whose wait is over. Returns whether there were any. */
  boolean advance() {
    boolean any = false;
    while (!waiting.isEmpty()) {
      long nowMs = Turn.nowMs();
      Map.Entry<ClientConnection, Claim> first = waiting.entrySet().iterator().next();
      ClientConnection connection = first.getKey();
      Claim claim = first.getValue();
      boolean late = nowMs - claim.sinceMs >= settings.timeoutMs() / 2;
      if (!late && !fits(claim.bytes, nowMs)) {
        break;
      }
      waiting.remove(connection);
      if (!late) {
        admitted.put(connection, new Claim(claim.bytes, nowMs));
      }
      connection.waitEnded(!late);
      any = true;
    }
    return any;
  }

  /** A client that is slow to send its value stops counting, so it cannot hold the others up. */
  private boolean fits(int bytes, long nowMs) {
    long patienceMs = Math.min(settings.timeoutMs() / 4, 2 * settings.resendMs());
    long held =
        admitted.entrySet().stream()
            .filter(each -> each.getKey().isBusy() || nowMs - each.getValue().sinceMs < patienceMs)
            .mapToLong(each -> each.getValue().bytes)
            .sum();
    return held == 0 || held + bytes <= settings.windowBytes();
  }
}
