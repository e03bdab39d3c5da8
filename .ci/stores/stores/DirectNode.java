package stores;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A store that is linearizable until its network splits. Followers keep telling the primary their
 * addresses, and it dials them there to pass each write on. It drops one that does not answer,
 * which goes on reading from its own memory.
 */
public final class DirectNode {
  private static final String PENDING = "?";

  private final Map<String, String> values = new ConcurrentHashMap<>();
  private final Map<String, Lines> followers = new HashMap<>();
  private final int timeoutMs;

  private DirectNode(int timeoutMs) {
    this.timeoutMs = timeoutMs;
  }

  /** Takes its client address, its peer address, the primary's peer address and a time-out. */
  public static void main(String[] args) throws IOException, InterruptedException {
    DirectNode node = new DirectNode(Integer.parseInt(args[3]));
    node.listen(args[1]);
    for (boolean listening = false; ; Thread.sleep(50)) {
      try (Lines primary = Lines.dial(address(args[2]), node.timeoutMs)) {
        primary.ask(args[1].equals(args[2]) ? "PING" : "HELLO " + args[1]);
      } catch (IOException away) {
        continue;
      }
      if (!listening) {
        listening = true;
        node.listen(args[0]);
      }
    }
  }

  private static InetSocketAddress address(String text) {
    String[] parts = text.split(":", 2);
    return new InetSocketAddress(parts[0], Integer.parseInt(parts[1]));
  }

  private void listen(String where) throws IOException {
    ServerSocket server = new ServerSocket();
    server.bind(address(where));
    new Thread(() -> accept(server)).start();
  }

  private void accept(ServerSocket server) {
    try {
      while (true) {
        Socket caller = server.accept();
        new Thread(() -> serve(caller)).start();
      }
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private void serve(Socket socket) {
    try (Lines caller = new Lines(socket)) {
      while (true) {
        caller.send(answer(caller.next().split(" ", -1)));
      }
    } catch (IOException gone) {
      // The caller has hung up.
    }
  }

  private String answer(String[] words) throws IOException {
    switch (words[0]) {
      case "GET" -> {
        String value = values.getOrDefault(words[1], "");
        return value.equals(PENDING) ? "-busy" : value.isEmpty() ? "$-1" : "$\r\n" + value;
      }
      case "SET" -> write(words[1], words[2]);
      case "PUT" -> values.put(words[1], words[2]);
      case "HELLO" -> adopt(words[1]);
      default -> {}
    }
    return "+OK";
  }

  /** No node shows the new value until none shows the old one. */
  private synchronized void write(String key, String value) throws IOException {
    for (String step : List.of(PENDING, value)) {
      values.put(key, step);
      for (String follower : List.copyOf(followers.keySet())) {
        try {
          followers.get(follower).ask("PUT " + key + " " + step);
        } catch (IOException away) {
          followers.remove(follower).close();
        }
      }
    }
  }

  private synchronized void adopt(String follower) throws IOException {
    if (!followers.containsKey(follower)) {
      Lines line = Lines.dial(address(follower), timeoutMs);
      for (Map.Entry<String, String> entry : values.entrySet()) {
        line.ask("PUT " + entry.getKey() + " " + entry.getValue());
      }
      followers.put(follower, line);
    }
  }
}
