package seriatim.systems.scabd;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/** Watches one run's operations for the rare situations that clients can see. Thread-safe. */
public final class Onlooker {
  /**
   * An operation that has begun.
   *
   * @param value what it writes, or null for a read
   * @param latestWrite when the last to begin of the register's acknowledged writes began
   */
  public record Begun(String key, @Nullable String value, long moment, long latestWrite) {}

  private final Payloads payloads;
  private final Sightings sightings;
  private final Map<String, Long> latestWrites = new HashMap<>();
  private final Map<String, Long> acknowledged = new HashMap<>();
  private final Set<String> written = new HashSet<>();

  /** The harness's probes repeat a value. A read of it does not say which write it saw. */
  private final Set<String> repeated = new HashSet<>();

  private final Set<String> unknown = new HashSet<>();
  private final Set<Long> writesInThePast = new HashSet<>();
  private long moments;

  public Onlooker(Payloads payloads, Sightings sightings) {
    this.payloads = payloads;
    this.sightings = sightings;
  }

  public synchronized Begun begin(String key, @Nullable String value) {
    if (value != null && !written.add(value)) {
      repeated.add(value);
    }
    return new Begun(key, value, ++moments, latestWrites.getOrDefault(key, 0L));
  }

  public synchronized void end(Begun operation, Completion completion) {
    Completion.LogicalTimes times = completion.logicalTimes();
    if (times != null) {
      sightings.sawIf(times.ended() > 1L << 32, Rare.TIME_PAST_32_BITS);
      sightings.sawIf(times.ended() > 1L << 61, Rare.TIME_NEAR_LIMIT);
    }
    String value = operation.value();
    String read = completion.value();
    if (value != null && completion.isOk()) {
      acknowledged.put(value, ++moments);
      latestWrites.merge(operation.key(), operation.moment(), Math::max);
    } else if (value != null && completion.type() == Completion.Type.INFO) {
      unknown.add(value);
    } else if (read != null && !repeated.contains(read)) {
      wasRead(operation, read);
    }
  }

  /** A write is in the past if a later read returns a value that was there before it began. */
  private void wasRead(Begun read, String value) {
    boolean outlived = acknowledged.getOrDefault(value, Long.MAX_VALUE) < read.latestWrite();
    sightings.sawIf(outlived && writesInThePast.add(read.latestWrite()), Rare.WRITE_IN_THE_PAST);
    sightings.sawIf(unknown.remove(value), Rare.UNKNOWN_WRITE_READ);
    int keyBytes = payloads.key(read.key()).length;
    int valueBytes = payloads.length(read.key(), value);
    sightings.sawIf(keyBytes == 0, Rare.EMPTY_KEY);
    sightings.sawIf(keyBytes == Payloads.KEY_BYTES_MAX, Rare.LONGEST_KEY);
    sightings.sawIf(valueBytes == 0, Rare.EMPTY_VALUE);
    sightings.sawIf(valueBytes == Payloads.VALUE_BYTES_MAX, Rare.LONGEST_VALUE);
  }
}
