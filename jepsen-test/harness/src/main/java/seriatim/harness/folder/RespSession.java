package seriatim.harness.folder;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.util.Quotes;

/**
 * A session with a store that speaks Redis's protocol. It keeps a connection to each node that it
 * has used. A store may keep a session's order by connection, so losing one ends the session.
 */
final class RespSession implements Client.WithCas {
  /** The errors with which Redis turns a command away before it runs it. */
  private static final Set<String> REFUSALS =
      Set.of(
          "READONLY",
          "LOADING",
          "MASTERDOWN",
          "NOREPLICAS",
          "MISCONF",
          "OOM",
          "BUSY",
          "NOAUTH",
          "NOPERM",
          "DENIED",
          "MOVED",
          "ASK",
          "CLUSTERDOWN");

  private final Map<String, InetAddress> addresses;
  private final int port;
  private final List<String> casCommand;
  private final Duration timeout;
  private final Map<String, RespConnection> connections = new HashMap<>();

  /** In {@code casCommand}, the words {key}, {old} and {new} stand for an operation's own. */
  RespSession(
      Map<String, InetAddress> addresses, int port, List<String> casCommand, Duration timeout) {
    this.addresses = addresses;
    this.port = port;
    this.casCommand = casCommand;
    this.timeout = timeout;
  }

  @Override
  public Completion read(String node, String key) {
    return call(
        node,
        List.of("GET", key),
        System.nanoTime() + timeout.toNanos(),
        reply ->
            switch (reply.kind()) {
              case TEXT -> Completion.read(reply.text());
              case NIL -> Completion.read(null);
              case ERROR -> Completion.fail(Quotes.brief(reply.text()));
              case NUMBER -> unexpected(reply);
            });
  }

  @Override
  public Completion write(String node, String key, String value) {
    return change(
        node,
        List.of("SET", key, value),
        reply -> reply.text().equals("OK") ? Completion.written() : unexpected(reply));
  }

  @Override
  public Completion cas(String node, String key, String expected, String value) {
    Map<String, String> own = Map.of("{key}", key, "{old}", expected, "{new}", value);
    return change(
        node,
        casCommand.stream().map(word -> own.getOrDefault(word, word)).toList(),
        reply -> {
          if (reply.kind() == RespConnection.Kind.NIL || reply.is(0)) {
            return Completion.mismatch();
          }
          return reply.text().equals("OK") || reply.is(1)
              ? Completion.written()
              : unexpected(reply);
        });
  }

  @Override
  public void close() {
    connections.values().forEach(RespConnection::close);
    connections.clear();
  }

  /** A replica's READONLY says that nothing happened, so the other members are asked in turn. */
  private Completion change(
      String node, List<String> command, Function<RespConnection.Reply, Completion> meaning) {
    long deadline = System.nanoTime() + timeout.toNanos();
    Function<RespConnection.Reply, Completion> orError =
        reply ->
            reply.kind() == RespConnection.Kind.ERROR
                ? failure(reply.text())
                : meaning.apply(reply);
    Completion named = call(node, command, deadline, orError);
    if (String.valueOf(named.error()).startsWith("READONLY")) {
      for (String other : addresses.keySet()) {
        Completion elsewhere = other.equals(node) ? named : call(other, command, deadline, orError);
        if (elsewhere.type() != Completion.Type.FAIL
            || Completion.MISMATCH.equals(elsewhere.error())) {
          return elsewhere;
        }
      }
    }
    return named;
  }

  private Completion call(
      String node,
      List<String> command,
      long deadline,
      Function<RespConnection.Reply, Completion> meaning) {
    RespConnection connection = connections.get(node);
    try {
      if (connection == null) {
        connection = new RespConnection(new InetSocketAddress(addresses.get(node), port), deadline);
        connections.put(node, connection);
      }
    } catch (IOException e) {
      return Completion.fail(describe(e));
    }
    try {
      return meaning.apply(connection.ask(command, deadline));
    } catch (IOException e) {
      return Completion.info(describe(e));
    }
  }

  private static Completion failure(String error) {
    return REFUSALS.contains(error.split(" ", 2)[0])
        ? Completion.fail(Quotes.brief(error))
        : Completion.info(Quotes.brief(error));
  }

  private static Completion unexpected(RespConnection.Reply reply) {
    return Completion.info("unexpected reply: " + Quotes.brief(reply.text()));
  }

  private static String describe(IOException e) {
    return e instanceof SocketTimeoutException
        ? Completion.TIMEOUT
        : Objects.requireNonNullElse(e.getMessage(), e.toString());
  }
}
