package seriatim.harness.run;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.store.Recorder;
import seriatim.harness.util.Parallel;
import seriatim.harness.workload.FinalReader;
import seriatim.harness.workload.Generator;
import seriatim.harness.workload.Invocation;
import seriatim.harness.workload.MarkerGenerator;
import seriatim.harness.workload.Tally;
import seriatim.harness.workload.WorkloadContext;

/** A run's client threads: first the workload, then the final reads. */
final class ClientThreads implements AutoCloseable {
  private final TestPlan plan;
  private final Supplier<Client> sessions;
  private final Recorder history;
  private final Tally tally;
  private final LongSupplier clockNanos;
  private final WorkloadContext context;
  private final AtomicIntegerArray processesUsed;
  private final CountDownLatch workloadOver = new CountDownLatch(1);
  private final List<Future<?>> running = new ArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool(Parallel.daemons("client"));

  ClientThreads(
      TestPlan plan,
      WorkloadContext context,
      Supplier<Client> sessions,
      Recorder history,
      Tally tally,
      LongSupplier clockNanos) {
    this.plan = plan;
    this.sessions = sessions;
    this.history = history;
    this.tally = tally;
    this.clockNanos = clockNanos;
    this.processesUsed = new AtomicIntegerArray(plan.concurrency());
    this.context = context;
  }

  void startWorkload() {
    SplittableRandom seeds = new SplittableRandom(plan.description().seed());
    for (int thread = 0; thread < plan.concurrency(); thread++) {
      MarkerGenerator generator =
          new MarkerGenerator(context, plan.workload().generator(context, thread, seeds.split()));
      launch(
          thread,
          0,
          worker -> {
            worker.drive(generator, pause -> !workloadOver.await(pause, TimeUnit.NANOSECONDS));
            generator.finish();
            long deadline = clockNanos.getAsLong() + plan.description().patience().toNanos();
            worker.drive(generator, pause -> sleep(pause) && clockNanos.getAsLong() < deadline);
          });
    }
  }

  /** Lets each process write its last marker, and waits for that. */
  void finishWorkload() throws InterruptedException {
    workloadOver.countDown();
    await();
  }

  /** Runs a final reader on each node, and waits for them. */
  void readFinally() throws InterruptedException {
    long token = context.ledger().token();
    List<FinalReader> readers =
        plan.description().members().stream()
            .map(node -> new FinalReader(context, node, plan.description().patience()))
            .toList();
    for (int i = 0; i < readers.size(); i++) {
      FinalReader reader = readers.get(i);
      launch(i % plan.concurrency(), token, worker -> worker.drive(reader, ClientThreads::sleep));
    }
    await();
  }

  /** Throws what stopped a client thread, if anything has. */
  void rethrowFailure() throws InterruptedException {
    for (Future<?> thread : running) {
      join(thread, Duration.ZERO);
    }
  }

  private interface Job {
    void run(Worker worker) throws InterruptedException;
  }

  private void launch(int thread, long token, Job job) {
    running.add(
        threads.submit(
            () -> {
              try (Worker worker = new Worker(thread, token)) {
                job.run(worker);
              }
              return thread;
            }));
  }

  /** Waits for the threads, but not for ones stuck in a client that ignores its time-out. */
  private void await() throws InterruptedException {
    for (long before = -1; before != operationsEnded(); ) {
      before = operationsEnded();
      long deadline = clockNanos.getAsLong() + plan.description().patience().toNanos();
      for (Future<?> thread : running) {
        join(thread, Duration.ofNanos(deadline - clockNanos.getAsLong()));
      }
    }
    running.forEach(thread -> thread.cancel(true));
    running.clear();
  }

  private long operationsEnded() {
    return Arrays.stream(Completion.Type.values()).mapToLong(tally::total).sum();
  }

  private static void join(Future<?> thread, Duration timeout) throws InterruptedException {
    try {
      thread.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException stillRunning) {
      return;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(e.getCause());
    }
  }

  private static boolean sleep(long nanos) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(nanos);
    return !Thread.currentThread().isInterrupted();
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  /** Waits before a step. */
  private interface Pacer {
    /** Returns whether to go on. */
    boolean pause(long nanos) throws InterruptedException;
  }

  /**
   * One thread. By Jepsen's rule, an {@code :info} ends its process and it goes on as a new one.
   */
  private final class Worker implements AutoCloseable {
    private final int thread;
    private final long token;
    private int process;
    private Client client;

    Worker(int thread, long token) {
      this.thread = thread;
      this.token = token;
      this.process = nextProcess();
      this.client = open();
    }

    void drive(Generator generator, Pacer pacer) throws InterruptedException {
      while (true) {
        Invocation step = generator.next(process, clockNanos.getAsLong());
        if (step == null || !pacer.pause(step.pauseNanos())) {
          return;
        }
        if (step.newSession()) {
          renew();
        }
        Completion completion = perform(step);
        generator.completed(step, completion);
        if (completion.type() == Completion.Type.INFO) {
          renew();
        }
      }
    }

    private void renew() {
      client.close();
      process = nextProcess();
      client = open();
    }

    private Completion perform(Invocation step) {
      Invocation.Swap swap = step.swap();
      String expected = swap == null ? null : swap.expected();
      String value =
          swap != null ? swap.value() : step.isWrite() ? context.ledger().nextValue() : null;
      long invokedNanos = clockNanos.getAsLong();
      history.invoke(process, step.node(), step.key(), expected, value);
      if (step.isWrite()) {
        tally.sendingWrite();
      }
      Completion completion;
      try {
        completion =
            value == null
                ? client.read(step.node(), step.key())
                : expected == null
                    ? client.write(step.node(), step.key(), value)
                    : ((Client.WithCas) client).cas(step.node(), step.key(), expected, value);
      } catch (RuntimeException e) {
        completion = Completion.info(e.toString());
      }
      history.complete(process, step.node(), step.key(), expected, value, completion);
      context.ledger().record(step.key(), value, completion);
      tally.count(step.node(), step.isWrite(), invokedNanos, completion);
      return completion;
    }

    private int nextProcess() {
      return thread + plan.concurrency() * processesUsed.getAndIncrement(thread);
    }

    private Client open() {
      Client opened = sessions.get();
      if (token > 0 && opened instanceof Client.CarriesToken carrier) {
        carrier.follow(token);
      }
      return opened;
    }

    @Override
    public void close() {
      client.close();
    }
  }
}
