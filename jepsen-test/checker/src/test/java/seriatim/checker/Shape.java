package seriatim.checker;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * The recipe for a simulated history, written as words such as {@code store=lagging ops=1000}.
 *
 * @param store see {@link Store}
 * @param clients how many run at once; each time-out gives its client a new process
 * @param lag how many operations behind the present a client may fall
 * @param values how many different values are written, or 0 for all unique
 * @param timeouts the percentage of operations whose outcome is unknown
 * @param cas the percentage of operations that are compare-and-sets
 * @param clocks {@code none}, {@code honest} or {@code lying} logical times
 * @param layout {@code timed}; {@code grouped} by process; or {@code bare}, grouped with no times
 * @param turn how many operations go to each register before all move on to the next, or 0
 * @param errors {@code none}; or {@code said}, for refused compare-and-sets to give that reason
 * @param anomaly {@code none}, {@code buffering}, {@code knot} or {@code back}, planted half way;
 *     {@code echo}, which repeats its values; {@code blank}, a read of nil from a register in use;
 *     {@code stale}, of a value long overwritten; {@code twice}, one value written again, which is
 *     no anomaly; or {@code ancient}, a last read of a register's first value
 */
record Shape(
    Store store,
    int ops,
    int clients,
    int keys,
    int lag,
    int values,
    int timeouts,
    int cas,
    String clocks,
    String layout,
    int turn,
    String errors,
    String anomaly,
    long seed) {

  /** How the simulated store departs from real time. All are sequentially consistent. */
  enum Store {
    /** Linearizable. */
    ATOMIC,
    /** Writes go to one log; reads trail it. A quarter of the clients only read, far behind. */
    LAGGING,
    /** As SC-ABD: a write stamped by a clock that lags is ordered in the past. */
    QUORUM,
    /** Each client's reads and writes alike take effect at a time of its own in the past. */
    DRIFTING
  }

  static Shape of(String words) {
    Map<String, String> given = new HashMap<>();
    for (String word : words.trim().split(" +", -1)) {
      given.put(word.substring(0, word.indexOf('=')), word.substring(word.indexOf('=') + 1));
    }
    Shape shape =
        new Shape(
            Store.valueOf(take(given, "store", "atomic").toUpperCase(Locale.ROOT)),
            Integer.parseInt(take(given, "ops", "1000")),
            Integer.parseInt(take(given, "clients", "10")),
            Integer.parseInt(take(given, "keys", "10")),
            Integer.parseInt(take(given, "lag", "3000")),
            Integer.parseInt(take(given, "values", "0")),
            Integer.parseInt(take(given, "timeouts", "0")),
            Integer.parseInt(take(given, "cas", "0")),
            take(given, "clocks", "none"),
            take(given, "layout", "timed"),
            Integer.parseInt(take(given, "turn", "0")),
            take(given, "errors", "none"),
            take(given, "anomaly", "none"),
            Long.parseLong(take(given, "seed", "1")));
    if (!given.isEmpty()) {
      throw new IllegalArgumentException("unknown words: " + given.keySet());
    }
    return shape;
  }

  private static String take(Map<String, String> given, String name, String otherwise) {
    return given.containsKey(name) ? given.remove(name) : otherwise;
  }
}
