package seriatim.systems.scabd;

import java.net.ProtocolException;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;

/** What the sessions of one real run share: its bytes, and the watch for rare situations. */
final class Traffic {
  /** Just within the lead that a node allows a token. */
  private static final long LEAP_MAX = 15L << 20;

  /** Once the clocks are here the leaps end, and tokens stay as close together as usual. */
  private static final long LEAPS_END = (1L << 32) + (1L << 26);

  final Payloads payloads;
  final Sightings sightings = new Sightings();
  private final Onlooker onlooker;
  private final Map<String, Long> highest = new HashMap<>();

  Traffic(Payloads payloads) {
    this.payloads = payloads;
    this.onlooker = new Onlooker(payloads, sightings);
  }

  Completion failure(boolean unknown, String reason) {
    sightings.sawIf(reason.contains("timed out"), Rare.LATE_REPLY);
    return ScAbdSystem.failure(unknown, reason);
  }

  /** Takes in a node's reply to {@code INFO}, and returns the logical time that it gives. */
  synchronized long logicalTimeIn(String node, String info) throws ProtocolException {
    Map<String, String> fields = RespWire.fields(info);
    try {
      long extraRounds = Long.parseLong(fields.get("read_rounds"));
      for (String field :
          new String[] {"read_ok", "read_failed", "read_refused", "operations_in_progress"}) {
        extraRounds -= Long.parseLong(fields.get(field));
      }
      raise(node, Rare.WRITE_BACK, extraRounds);
      raise(node, Rare.COMPACTION, Long.parseLong(fields.get("compactions")));
      return Long.parseLong(fields.get("logical_time"));
    } catch (NumberFormatException e) {
      throw new ProtocolException("INFO was answered " + RespWire.quote(info));
    }
  }

  /** A node's counters start again with it, so only their highest values are sure. */
  private void raise(String node, Rare situation, long count) {
    long before = highest.getOrDefault(node + situation, 0L);
    if (count > before) {
      highest.put(node + situation, count);
      sightings.add(situation, count - before);
    }
  }

  /** The same session under watch. With {@code leaps}, its token jumps ahead after a success. */
  Client watched(Client.CarriesToken session, boolean leaps, SplittableRandom random) {
    return new Client.CarriesToken() {
      @Override
      public Completion read(String node, String key) {
        return watch(key, null, () -> session.read(node, key));
      }

      @Override
      public Completion write(String node, String key, String value) {
        return watch(key, value, () -> session.write(node, key, value));
      }

      private Completion watch(String key, @Nullable String value, Supplier<Completion> operation) {
        Onlooker.Begun begun = onlooker.begin(key, value);
        Completion completion = operation.get();
        onlooker.end(begun, completion);
        Completion.LogicalTimes times = completion.logicalTimes();
        if (leaps && times != null && times.ended() < LEAPS_END) {
          session.follow(times.ended() + random.nextLong(LEAP_MAX / 2, LEAP_MAX));
        }
        return completion;
      }

      @Override
      public void follow(long logicalTime) {
        session.follow(logicalTime);
      }

      @Override
      public void close() {
        session.close();
      }
    };
  }
}
