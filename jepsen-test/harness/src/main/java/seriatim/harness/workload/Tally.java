package seriatim.harness.workload;

import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Situation;

/** What the clients have got done so far, for the progress line and the nemesis. Thread-safe. */
public final class Tally {
  private final Map<Completion.Type, LongAdder> outcomes = new EnumMap<>(Completion.Type.class);
  private final Map<String, Long> lastReadNanos = new ConcurrentHashMap<>();
  private final Map<String, Long> lastWriteNanos = new ConcurrentHashMap<>();
  private volatile @Nullable CountDownLatch nextWrite;

  public Tally() {
    Arrays.stream(Completion.Type.values()).forEach(type -> outcomes.put(type, new LongAdder()));
  }

  public void sendingWrite() {
    CountDownLatch waiting = nextWrite;
    if (waiting != null) {
      waiting.countDown();
    }
  }

  /** Returns as the next write is sent, or after {@code timeout} if none is. */
  public void awaitWrite(Duration timeout) throws InterruptedException {
    CountDownLatch waiting = new CountDownLatch(1);
    nextWrite = waiting;
    waiting.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
    nextWrite = null;
  }

  /** Counts an operation that was invoked at or after {@code invokedNanos}. */
  public void count(String node, boolean isWrite, long invokedNanos, Completion completion) {
    counter(completion.type()).increment();
    if (completion.isOk()) {
      (isWrite ? lastWriteNanos : lastReadNanos).merge(node, invokedNanos, Math::max);
    }
  }

  public long total(Completion.Type type) {
    return counter(type).sum();
  }

  /** Whether the nodes that must have served a read and a write invoked after {@code nanos}. */
  public BooleanSupplier progressSince(long nanos, Situation situation, Promises promises) {
    List<String> readers = situation.mustRead(promises);
    List<String> writers = situation.mustWrite(promises);
    return () -> served(lastReadNanos, readers, nanos) && served(lastWriteNanos, writers, nanos);
  }

  private LongAdder counter(Completion.Type type) {
    return Objects.requireNonNull(outcomes.get(type));
  }

  private static boolean served(Map<String, Long> last, List<String> nodes, long nanos) {
    return nodes.isEmpty() || nodes.stream().anyMatch(node -> last.getOrDefault(node, -1L) > nanos);
  }
}
