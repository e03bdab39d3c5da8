package seriatim.systems.scabd;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;

/**
 * A session that speaks RESP by hand, in all the ways that Redis clients do: plain commands,
 * pipelines, commands in pieces, and replies that wait to be read.
 *
 * <p>A plain command has no logical times. It is sent only to the node that served the session's
 * last operation, so it begins after that one, and an {@code INFO} behind it tells when it was
 * over. Those bounds are wider than its true times, which can hide a fault but not invent one.
 */
final class RespClient implements Client.CarriesToken {
  private static final Pattern TIMED =
      Pattern.compile("\\*[23]\r\n(\\$.*)?:([0-9]{1,18})\r\n:([0-9]{1,18})\r\n", Pattern.DOTALL);

  private final Map<String, InetSocketAddress> nodes;
  private final String secret;
  private final Duration timeout;
  private final Traffic traffic;
  private final SplittableRandom random;
  private final Map<String, RespWire> connections = new HashMap<>();
  private long token;

  /** The node whose clock is known to have reached the token. */
  private String informed = "";

  RespClient(
      Map<String, InetSocketAddress> nodes,
      String secret,
      Duration timeout,
      Traffic traffic,
      SplittableRandom random) {
    this.nodes = nodes;
    this.secret = secret;
    this.timeout = timeout;
    this.traffic = traffic;
    this.random = random;
  }

  @Override
  public Completion read(String node, String key) {
    return perform(node, key, null);
  }

  @Override
  public Completion write(String node, String key, String value) {
    return perform(node, key, RespWire.text(traffic.payloads.value(key, value)));
  }

  private Completion perform(String node, String key, @Nullable String value) {
    boolean sent = false;
    CompletableFuture<Boolean> inTime = new CompletableFuture<>();
    try {
      RespWire resp = connection(node);
      // A socket's own time-out does not cover a write to a node that has stopped reading.
      CompletableFuture<Void> unused =
          inTime
              .completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS)
              .thenAccept(done -> close(done ? null : resp));
      sent = true;
      return exchange(node, resp, key, value);
    } catch (ProtocolException e) {
      close(connections.remove(node));
      return Completion.wrong(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      close(connections.remove(node));
      boolean late = inTime.isDone() || e instanceof SocketTimeoutException;
      return traffic.failure(sent && value != null, late ? "timed out" : e.toString());
    } finally {
      if (!inTime.complete(true)) {
        close(connections.remove(node));
      }
    }
  }

  private RespWire connection(String node) throws IOException {
    RespWire resp = connections.get(node);
    if (resp == null) {
      resp = RespWire.to(java.util.Objects.requireNonNull(nodes.get(node)), timeout);
      connections.put(node, resp);
      String reply = resp.call("AUTH", secret);
      if (reply.startsWith("-REFUSED ")) {
        throw new IOException(reply.strip());
      }
      expect("AUTH", reply, RespWire.OK);
    }
    return resp;
  }

  private Completion exchange(String node, RespWire resp, String name, @Nullable String value)
      throws IOException {
    boolean plain = node.equals(informed) && random.nextBoolean();
    String key = RespWire.text(traffic.payloads.key(name));
    String time = Long.toString(token);
    String commands =
        value == null
            ? plain ? RespWire.command("GET", key) : RespWire.command("SC.GET", key, time)
            : plain
                ? RespWire.command("SET", key, value)
                : RespWire.command("SC.SET", key, value, time);
    String echo = random.nextBoolean() ? Long.toString(random.nextLong()) : null;
    commands += (echo == null ? "" : "echo " + echo + "\r\n") + (plain ? "INFO\r\n" : "");
    boolean inPieces = random.nextInt(8) == 0;
    resp.sendInPieces(commands, inPieces ? 6 : 1, random);
    boolean slow = random.nextInt(32) == 0;
    LockSupport.parkNanos(slow ? timeout.toNanos() / 50 : 0);

    String reply = resp.read();
    if (echo != null) {
      expect("the ECHO behind an operation", resp.read(), RespWire.bulk(echo));
    }
    String info = plain ? resp.read() : "";
    if (reply.matches("(?s)-(REFUSED|FAILED|UNKNOWN) .*")) {
      return traffic.failure(value != null && reply.startsWith("-UNKNOWN"), reply.strip());
    }
    traffic.sightings.sawIf(plain, Rare.PLAIN_COMMAND);
    traffic.sightings.sawIf(plain || echo != null, Rare.PIPELINED);
    traffic.sightings.sawIf(inPieces, Rare.IN_PIECES);
    traffic.sightings.sawIf(slow, Rare.SLOW_READER);

    long began = token + 1;
    String result = reply;
    if (plain) {
      token = traffic.logicalTimeIn(node, info);
    } else {
      Matcher timed = TIMED.matcher(reply);
      if (!timed.matches()) {
        throw new ProtocolException("an operation was answered " + RespWire.quote(reply));
      }
      result = timed.group(1) == null ? RespWire.OK : timed.group(1);
      began = Long.parseLong(timed.group(2));
      token = Long.parseLong(timed.group(3));
    }
    informed = node;
    return completion(name, value != null, result).at(began, token);
  }

  private Completion completion(String name, boolean isWrite, String result)
      throws ProtocolException {
    if (isWrite) {
      expect("a write", result, RespWire.OK);
      return Completion.written();
    }
    if (result.equals(RespWire.NIL)) {
      return Completion.read(null);
    }
    if (!result.startsWith("$")) {
      throw new ProtocolException("a read was answered " + RespWire.quote(result));
    }
    byte[] value = RespWire.bytes(result.substring(result.indexOf('\n') + 1, result.length() - 2));
    return Completion.read(traffic.payloads.nameOfValue(name, value));
  }

  private static void expect(String what, String reply, String right) throws ProtocolException {
    if (!reply.equals(right)) {
      throw new ProtocolException(what + " was answered " + RespWire.quote(reply));
    }
  }

  @Override
  public void follow(long logicalTime) {
    token = Math.max(token, logicalTime);
    informed = "";
  }

  @Override
  public void close() {
    connections.values().forEach(RespClient::close);
    connections.clear();
  }

  private static void close(@Nullable RespWire resp) {
    try {
      if (resp != null) {
        resp.close();
      }
    } catch (IOException e) {
      throw new java.io.UncheckedIOException(e);
    }
  }
}
