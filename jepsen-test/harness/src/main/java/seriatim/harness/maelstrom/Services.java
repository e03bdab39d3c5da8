package seriatim.harness.maelstrom;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The stores and the timestamp oracle that Maelstrom offers its nodes. Thread-safe. */
final class Services {
  static final List<String> NAMES = List.of("lin-kv", "seq-kv", "lww-kv", "lin-tso");

  /** How many changes back a caller of {@code seq-kv} may be served. */
  private static final int SEQUENTIAL_LAG_MAX = 32;

  private static final int REPLICAS = 2;

  /** A key's value, and when it was set by its store's own count. */
  private record Cell(@Nullable Object value, long time) {}

  /** What a request makes of a cell: the reply, and the value to set if there is one. */
  private record Effect(
      Map<String, @Nullable Object> reply, boolean sets, @Nullable Object value) {}

  private final Random random;
  private final Map<@Nullable Object, Cell> linearizable = new HashMap<>();
  private final Map<@Nullable Object, NavigableMap<Long, Cell>> versions = new HashMap<>();
  private final Map<String, Long> seen = new HashMap<>();
  private final List<Map<@Nullable Object, Cell>> replicas = new ArrayList<>();
  private final long[] replicaClocks = new long[REPLICAS];
  private long changes;
  private long timestamps;

  Services(Random random) {
    this.random = random;
    for (int i = 0; i < REPLICAS; i++) {
      replicas.add(new HashMap<>());
    }
  }

  /** The body of a service's reply. */
  synchronized Map<String, @Nullable Object> answer(
      String service, String caller, Map<?, ?> request) {
    Map<String, @Nullable Object> reply =
        switch (service) {
          case "lin-kv" -> apply(request, linearizable, 0);
          case "seq-kv" -> sequential(caller, request);
          case "lww-kv" -> eventual(request);
          default ->
              "ts".equals(request.get("type"))
                  ? reply("ts_ok", "ts", timestamps++)
                  : unsupported(request);
        };
    reply.put("in_reply_to", request.get("msg_id"));
    return reply;
  }

  /**
   * A request that changes nothing may be served in the past, but never before its caller's last.
   */
  private Map<String, @Nullable Object> sequential(String caller, Map<?, ?> request) {
    NavigableMap<Long, Cell> history =
        versions.computeIfAbsent(request.get("key"), key -> new TreeMap<>());
    long at =
        random.nextLong(
            Math.max(seen.getOrDefault(caller, 0L), changes - SEQUENTIAL_LAG_MAX), changes + 1);
    Cell then = cellAt(history, at);
    Effect effect = effect(request, then);
    if (effect.sets() && (then == null || !Objects.equals(then.value(), effect.value()))) {
      effect = effect(request, cellAt(history, changes));
      at = ++changes;
      if (effect.sets()) {
        history.put(at, new Cell(effect.value(), at));
      }
      Long oldestNeeded = history.floorKey(changes - SEQUENTIAL_LAG_MAX);
      history.headMap(Objects.requireNonNullElse(oldestNeeded, 0L)).clear();
    }
    seen.put(caller, at);
    return effect.reply();
  }

  private static @Nullable Cell cellAt(NavigableMap<Long, Cell> history, long time) {
    Map.Entry<Long, Cell> entry = history.floorEntry(time);
    return entry == null ? null : entry.getValue();
  }

  /**
   * One replica may tell another of the key, and the later write wins. Then any replica answers.
   */
  private Map<String, @Nullable Object> eventual(Map<?, ?> request) {
    int teller = random.nextInt(REPLICAS);
    int told = random.nextInt(REPLICAS);
    Cell news = replicas.get(teller).get(request.get("key"));
    if (news != null) {
      replicas
          .get(told)
          .merge(request.get("key"), news, (own, other) -> other.time() > own.time() ? other : own);
      replicaClocks[told] = Math.max(replicaClocks[told], replicaClocks[teller]);
    }
    int asked = random.nextInt(REPLICAS);
    return apply(request, replicas.get(asked), ++replicaClocks[asked] * REPLICAS + asked);
  }

  private static Map<String, @Nullable Object> apply(
      Map<?, ?> request, Map<@Nullable Object, Cell> store, long time) {
    Effect effect = effect(request, store.get(request.get("key")));
    if (effect.sets()) {
      store.put(request.get("key"), new Cell(effect.value(), time));
    }
    return effect.reply();
  }

  private static Effect effect(Map<?, ?> request, @Nullable Cell cell) {
    Map<String, @Nullable Object> missing = error(KvClient.KEY_DOES_NOT_EXIST, "no such key");
    return switch (String.valueOf(request.get("type"))) {
      case "read" ->
          new Effect(cell == null ? missing : reply("read_ok", "value", cell.value()), false, null);
      case "write" -> new Effect(reply("write_ok"), true, request.get("value"));
      case "cas" -> {
        boolean fits =
            cell == null
                ? Objects.equals(request.get("create_if_not_exists"), true)
                : Objects.equals(cell.value(), request.get("from"));
        yield fits
            ? new Effect(reply("cas_ok"), true, request.get("to"))
            : new Effect(
                cell == null
                    ? missing
                    : error(KvClient.PRECONDITION_FAILED, "the key holds another value"),
                false,
                null);
      }
      default -> new Effect(unsupported(request), false, null);
    };
  }

  private static Map<String, @Nullable Object> unsupported(Map<?, ?> request) {
    return error(KvClient.NOT_SUPPORTED, "this service takes no " + request.get("type"));
  }

  private static Map<String, @Nullable Object> error(int code, String text) {
    Map<String, @Nullable Object> error = reply("error", "code", code);
    error.put("text", text);
    return error;
  }

  private static Map<String, @Nullable Object> reply(
      String type, String field, @Nullable Object value) {
    Map<String, @Nullable Object> reply = reply(type);
    reply.put(field, value);
    return reply;
  }

  private static Map<String, @Nullable Object> reply(String type) {
    Map<String, @Nullable Object> reply = new LinkedHashMap<>();
    reply.put("type", type);
    return reply;
  }
}
