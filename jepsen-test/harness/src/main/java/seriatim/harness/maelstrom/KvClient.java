package seriatim.harness.maelstrom;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.UsageException;
import seriatim.harness.util.Quotes;

/** A client of the {@code lin-kv} workload. Any node may answer its request. */
final class KvClient implements Client.WithCas {
  static final int NOT_SUPPORTED = 10;
  static final int KEY_DOES_NOT_EXIST = 20;
  static final int PRECONDITION_FAILED = 22;

  /** The errors after which the operation certainly had no effect. After any other, it may have. */
  private static final Map<Integer, String> DEFINITE =
      Map.of(
          1,
          "node-not-found",
          NOT_SUPPORTED,
          "not-supported",
          11,
          "temporarily-unavailable",
          12,
          "malformed-request",
          14,
          "abort",
          KEY_DOES_NOT_EXIST,
          Completion.UNWRITTEN,
          21,
          "key-already-exists",
          PRECONDITION_FAILED,
          "precondition-failed",
          30,
          "txn-conflict");

  private static final int REPLIES_MAX = 64;

  private final Router router;
  private final ToIntFunction<String> keys;
  private final Duration timeout;
  private final boolean trial;
  private final BlockingQueue<RoutedMessage> replies = new ArrayBlockingQueue<>(REPLIES_MAX);
  private final String name;
  private long requests;

  /** In a {@code trial}, a breach of the protocol is a {@link UsageException}. */
  KvClient(Router router, ToIntFunction<String> keys, Duration timeout, boolean trial) {
    this.router = router;
    this.keys = keys;
    this.timeout = timeout;
    this.trial = trial;
    this.name = router.addClient(replies::offer);
  }

  @Override
  public Completion read(String node, String key) {
    return call(node, "read", key, Map.of());
  }

  @Override
  public Completion write(String node, String key, String value) {
    return call(node, "write", key, Map.of("value", Long.valueOf(value)));
  }

  @Override
  public Completion cas(String node, String key, String expected, String value) {
    // Only a node that has returned garbage makes a workload expect what is no number.
    return expected.matches("-?[0-9]{1,18}")
        ? call(node, "cas", key, Map.of("from", Long.valueOf(expected), "to", Long.valueOf(value)))
        : Completion.fail("not sent: the expected value is no whole number");
  }

  @Override
  public void close() {
    router.removeClient(name);
  }

  private Completion call(String node, String type, String key, Map<String, Long> fields) {
    try {
      return router.isInitialized(node)
          ? ask(node, type, key, fields)
          : Completion.fail("no answer to init");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Completion.info("interrupted");
    } finally {
      if (trial) {
        router
            .firstBreach()
            .ifPresent(
                breach -> {
                  throw new UsageException(breach);
                });
      }
    }
  }

  private Completion ask(String node, String type, String key, Map<String, Long> fields)
      throws InterruptedException {
    Map<String, Object> body = new LinkedHashMap<>();
    body.put("type", type);
    body.put("msg_id", ++requests);
    body.put("key", keys.applyAsInt(key));
    body.putAll(fields);
    replies.clear();
    router.deliver(new RoutedMessage(name, node, body));
    long deadline = System.nanoTime() + timeout.toNanos();
    while (true) {
      RoutedMessage reply = replies.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      if (reply == null) {
        return unknown(type, Completion.TIMEOUT);
      }
      Optional<Completion> meaning =
          reply.answers(requests) ? interpret(type, reply.fields()) : Optional.empty();
      if (meaning.isPresent()) {
        return meaning.get();
      }
      if (reply.answers(requests) || !(reply.fields().get("in_reply_to") instanceof Number)) {
        String breach =
            "%s answered a %s with %s".formatted(node, type, Quotes.brief(reply.line(0)));
        if (trial) {
          throw new UsageException(
              breach
                  + "\nThe body must have the request's msg_id as in_reply_to, and the type "
                  + type
                  + "_ok"
                  + (type.equals("read") ? " with a value" : "")
                  + ", or error with a code.");
        }
        return unknown(type, breach);
      }
    }
  }

  /** What the body of a reply means, if it keeps to the protocol. */
  static Optional<Completion> interpret(String type, Map<?, ?> body) {
    if ((type + "_ok").equals(body.get("type"))) {
      if (!type.equals("read")) {
        return Optional.of(Completion.written());
      }
      return body.containsKey("value")
          ? Optional.of(Completion.read(text(body.get("value"))))
          : Optional.empty();
    }
    return "error".equals(body.get("type")) && body.get("code") instanceof Number code
        ? Optional.of(
            failure(
                type,
                code instanceof Integer small ? small : -1,
                "error " + code,
                body.get("text")))
        : Optional.empty();
  }

  private static Completion failure(
      String type, int code, String fallbackName, @Nullable Object text) {
    if (code == KEY_DOES_NOT_EXIST && !type.equals("write")) {
      return type.equals("read") ? Completion.read(null) : Completion.fail(Completion.UNWRITTEN);
    }
    if (code == PRECONDITION_FAILED && type.equals("cas")) {
      return Completion.mismatch();
    }
    String error =
        DEFINITE.getOrDefault(code, code == 13 ? "crash" : fallbackName)
            + (text == null ? "" : ": " + Quotes.brief(text.toString()));
    return DEFINITE.containsKey(code)
        ? Completion.fail(error)
        : unknown(type, code == 0 ? Completion.TIMEOUT : error);
  }

  /** A read has no effect, whatever became of it. */
  private static Completion unknown(String type, String error) {
    return type.equals("read") ? Completion.fail(error) : Completion.info(error);
  }

  /**
   * A number as its digits, also where a language has made 4.0 of it. Text keeps its quotes, and so
   * differs.
   */
  private static @Nullable String text(@Nullable Object value) {
    if (value instanceof Double number && number == Math.rint(number)) {
      return Long.toString(number.longValue());
    }
    return value == null ? null : value instanceof String ? "\"" + value + "\"" : value.toString();
  }
}
