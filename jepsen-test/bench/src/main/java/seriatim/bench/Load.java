package seriatim.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.util.Parallel;

/** Clients that each stay on one node, on a thread of their own, with one operation in flight. */
final class Load implements AutoCloseable {
  static final int VALUE_BYTES = 100;
  static final int REGISTERS = 1000;

  private static final String VALUE = "v".repeat(VALUE_BYTES);
  private static final List<String> KEYS =
      IntStream.range(0, REGISTERS).mapToObj(Load::key).toList();
  private static final long RETRY_NANOS = 5_000_000;

  private final BenchCluster cluster;
  private final double writeShare;
  private final long pauseNanos;
  private final List<Meter> meters = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private volatile boolean stopped;
  private volatile @Nullable String lastError;
  private long windowNanos;

  /**
   * Starts clients on registers that {@link #fill} has written.
   *
   * @param homes the nodes over which the clients are spread
   * @param pause how long each client rests between operations
   */
  Load(BenchCluster cluster, List<String> homes, int clients, double writeShare, Duration pause) {
    this.cluster = cluster;
    this.writeShare = writeShare;
    this.pauseNanos = pause.toNanos();
    ThreadFactory factory = Parallel.daemons("load");
    for (int i = 0; i < clients; i++) {
      String home = homes.get(i % homes.size());
      Meter meter = new Meter();
      meters.add(meter);
      threads.add(factory.newThread(() -> drive(home, meter)));
    }
    beginWindow();
    threads.forEach(Thread::start);
  }

  /** Writes each of the first {@code registers} registers, and returns how that went. */
  static Meter.Total fill(BenchCluster cluster, int registers, int clients) throws IOException {
    AtomicInteger next = new AtomicInteger();
    List<Meter> meters = IntStream.range(0, clients).mapToObj(i -> new Meter()).toList();
    long beganNanos = System.nanoTime();
    meters.forEach(meter -> meter.beginWindow(beganNanos));
    Parallel.each(
        IntStream.range(0, clients).boxed().toList(),
        i -> {
          try (Caller caller =
              new Caller(cluster, BenchCluster.MEMBERS.get(i % BenchCluster.MEMBERS.size()))) {
            for (int n = next.getAndIncrement(); n < registers; n = next.getAndIncrement()) {
              String key = key(n);
              await("a write to succeed", () -> caller.call(key, true, meters.get(i)) == null);
            }
          }
        });
    Meter.Total total = new Meter.Total();
    total.add(meters, beganNanos, System.nanoTime());
    return total;
  }

  /** Polls until the condition holds. */
  static void await(String what, BooleanSupplier condition)
      throws IOException, InterruptedException {
    if (!holdsInTime(condition)) {
      throw new IOException(
          "waited " + BenchCluster.PATIENCE.toSeconds() + " s in vain for " + what);
    }
  }

  static String key(int number) {
    return "k" + number;
  }

  void beginWindow() {
    windowNanos = System.nanoTime();
    meters.forEach(meter -> meter.beginWindow(windowNanos));
  }

  /** Adds all since {@link #beginWindow} to each of the totals. */
  void endWindow(Meter.Total... totals) {
    long nowNanos = System.nanoTime();
    for (Meter.Total total : totals) {
      total.add(meters, windowNanos, nowNanos);
    }
  }

  /** Waits until every client has succeeded in an operation that began after {@code nanos}. */
  void awaitServiceSince(long nanos) throws IOException, InterruptedException {
    if (!holdsInTime(() -> meters.stream().allMatch(meter -> meter.isServedSince(nanos)))) {
      cluster.requireNoExit();
      throw new IOException(
          "a client gets no service (" + lastError + "). The logs are in " + cluster.folder.path());
    }
  }

  /** Runs a window of {@code duration}, or longer if some client has had no success by then. */
  void run(Duration duration, Meter.Total... totals) throws IOException, InterruptedException {
    beginWindow();
    TimeUnit.NANOSECONDS.sleep(duration.toNanos());
    awaitServiceSince(windowNanos);
    endWindow(totals);
  }

  @Override
  public void close() {
    stopped = true;
    try {
      for (Thread thread : threads) {
        thread.join(BenchCluster.PATIENCE.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean holdsInTime(BooleanSupplier condition) throws InterruptedException {
    long deadline = System.nanoTime() + BenchCluster.PATIENCE.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        return false;
      }
      Thread.sleep(5);
    }
    return true;
  }

  private void drive(String home, Meter meter) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    try (Caller caller = new Caller(cluster, home)) {
      while (!stopped) {
        String key = KEYS.get(random.nextInt(REGISTERS));
        String error = caller.call(key, random.nextDouble() < writeShare, meter);
        if (error != null) {
          lastError = error;
          LockSupport.parkNanos(RETRY_NANOS);
        } else if (pauseNanos > 0) {
          LockSupport.parkNanos(pauseNanos);
        }
      }
    }
  }

  /** A client, with a new session whenever the last is lost. */
  static final class Caller implements AutoCloseable {
    private final BenchCluster cluster;
    private final String home;
    private final String writer;
    private Client client;

    Caller(BenchCluster cluster, String home) {
      this.cluster = cluster;
      this.home = home;
      this.writer = cluster.writerFor(home);
      this.client = cluster.nodes.client();
    }

    /** Returns what went wrong, or null. A read succeeds only with the value that was written. */
    @Nullable String call(String key, boolean write, Meter meter) {
      long beganNanos = System.nanoTime();
      Completion completion;
      try {
        completion = write ? client.write(writer, key, VALUE) : client.read(home, key);
      } catch (RuntimeException e) {
        completion = Completion.info(e.toString());
      }
      if (completion.isOk() && (write || VALUE.equals(completion.value()))) {
        meter.succeeded(beganNanos, System.nanoTime());
        return null;
      }
      meter.failed();
      if (completion.type() == Completion.Type.INFO) {
        client.close();
        client = cluster.nodes.client();
      }
      return completion.isOk() ? key + " read as " + completion.value() : completion.error();
    }

    @Override
    public void close() {
      client.close();
    }
  }
}
