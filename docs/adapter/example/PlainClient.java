package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;

/** Sends GET and SET as lines of text, over one connection to each node that it has used. */
final class PlainClient implements Client {
  private record Connection(Socket socket, BufferedReader in) {
    String ask(String command) throws IOException {
      socket.getOutputStream().write((command + "\r\n").getBytes(UTF_8));
      return line();
    }

    String line() throws IOException {
      String line = in.readLine();
      if (line == null) {
        throw new EOFException("the node closed the connection");
      }
      if (line.startsWith("-")) {
        throw new IOException(line.substring(1));
      }
      return line;
    }
  }

  private final Map<String, InetSocketAddress> nodes;
  private final String secret;
  private final int timeoutMs;
  private final Map<String, Connection> connections = new HashMap<>();

  PlainClient(Map<String, InetSocketAddress> nodes, String secret, Duration timeout) {
    this.nodes = nodes;
    this.secret = secret;
    this.timeoutMs = (int) timeout.toMillis();
  }

  @Override
  public Completion read(String node, String key) {
    try {
      Connection connection = connect(node);
      boolean nil = connection.ask("GET " + key).equals("$-1");
      return Completion.read(nil ? null : connection.line());
    } catch (IOException e) {
      return Completion.fail(giveUp(node, e));
    }
  }

  @Override
  public Completion write(String node, String key, String value) {
    Connection connection;
    try {
      connection = connect(node);
    } catch (IOException e) {
      return Completion.fail(giveUp(node, e)); // Nothing was sent.
    }
    try {
      connection.ask("SET " + key + " " + value);
      return Completion.written();
    } catch (IOException e) {
      return Completion.info(giveUp(node, e)); // It may have arrived.
    }
  }

  @Override
  public void close() {
    List.copyOf(connections.keySet()).forEach(this::disconnect);
  }

  private Connection connect(String node) throws IOException {
    Connection connection = connections.get(node);
    if (connection == null) {
      Socket socket = new Socket();
      try {
        socket.connect(nodes.get(node), timeoutMs);
        socket.setSoTimeout(timeoutMs);
        InputStreamReader in = new InputStreamReader(socket.getInputStream(), UTF_8);
        connection = new Connection(socket, new BufferedReader(in));
        connection.ask("AUTH " + secret);
      } catch (IOException e) {
        socket.close();
        throw e;
      }
      connections.put(node, connection);
    }
    return connection;
  }

  /** Drops the connection, so that a late reply is never taken for the next command's. */
  private String giveUp(String node, IOException cause) {
    disconnect(node);
    return cause instanceof SocketTimeoutException ? Completion.TIMEOUT : cause.toString();
  }

  private void disconnect(String node) {
    Connection connection = connections.remove(node);
    if (connection != null) {
      try {
        connection.socket().close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
