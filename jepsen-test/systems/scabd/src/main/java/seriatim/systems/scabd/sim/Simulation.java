package seriatim.systems.scabd.sim;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.api.Completion;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Situation;
import seriatim.harness.run.Schedule;
import seriatim.harness.store.FaultEvent;
import seriatim.harness.store.Recorder;
import seriatim.harness.workload.FinalReader;
import seriatim.harness.workload.Generator;
import seriatim.harness.workload.Invocation;
import seriatim.harness.workload.MarkerGenerator;
import seriatim.harness.workload.Tally;
import seriatim.harness.workload.WorkloadContext;

/** One seed's run: the harness's workloads and fault schedule, a healed phase and final reads. */
final class Simulation {
  private static final int EPISODES_MAX = 200;

  /** What the healed phase must get done, so that no seed's verdict rests on too little. */
  private static final int HEALED_SUCCESSES = Analysis.SUCCESSES_MIN;

  /** The final reads meet no fault and no load, so only their first few may fail. */
  private static final int FINAL_FAILURES_MAX = 20;

  private final SimCluster cluster;
  private final Scenario scenario;
  private final EventQueue queue;
  private final WorkloadContext context;
  private final Tally tally = new Tally();
  private final List<ReplayEvent> events = new ArrayList<>();
  private final Set<FaultKind> effective = EnumSet.noneOf(FaultKind.class);
  private int processes;
  private int windows;
  private int clientsRunning;
  private long writesSent;
  private long writesDone;
  private long valuesRead;

  private Simulation(SimCluster cluster) {
    this.cluster = cluster;
    this.scenario = cluster.scenario;
    this.queue = cluster.queue;
    this.context =
        new WorkloadContext(
            scenario.members(), scenario.promises(), scenario.gapNanos(), Scenario.OP_TIMEOUT);
  }

  /** Runs the cluster's scenario to its end, and returns all that was done to the cluster. */
  static List<ReplayEvent> run(SimCluster cluster) {
    Simulation simulation = new Simulation(cluster);
    simulation.run();
    return simulation.events;
  }

  private void run() {
    SplittableRandom seeds = new SplittableRandom(~scenario.seed());
    List<MarkerGenerator> workload = new ArrayList<>();
    for (int thread = 0; thread < scenario.clients(); thread++) {
      // A thread's number sets how it moves. The first always moves, so it finds the majority side.
      int number = thread == 0 ? 0 : seeds.nextInt(3) * scenario.members().size() + thread;
      MarkerGenerator generator =
          new MarkerGenerator(
              context, scenario.workload().generator(context, number, seeds.split()));
      workload.add(generator);
      new Driver(generator, false).advance();
    }
    applyFaults(seeds);

    calmDown();
    cluster.requireCopies();
    writesDone = 0;
    valuesRead = 0;
    queue.passUntil(
        () -> Math.min(writesDone, valuesRead) >= HEALED_SUCCESSES,
        Scenario.PATIENCE.multipliedBy(4));
    workload.forEach(MarkerGenerator::finish);
    awaitClients();

    cluster.history.note(Recorder.FINAL_READS, null);
    List<FinalReader> readers =
        scenario.members().stream()
            .map(node -> new FinalReader(context, node, Scenario.PATIENCE))
            .toList();
    readers.forEach(reader -> new Driver(reader, true).advance());
    awaitClients();
    cluster.history.note(Recorder.FINISHED, null);
  }

  private void calmDown() {
    events.add(new ReplayEvent.Calm(queue.nowNanos()));
    cluster.calmDown();
  }

  /**
   * A rough climate on top of a fault can keep any algorithm from finishing within a time-out. So
   * it is lifted if progress is long in coming, and only a stall under the fault itself fails the
   * run.
   */
  private void awaitProgress(BooleanSupplier progress) {
    queue.passUntil(progress, Scenario.PATIENCE.dividedBy(4));
    if (!progress.getAsBoolean()) {
      calmDown();
      queue.passUntil(progress, Scenario.PATIENCE);
    }
  }

  private void awaitClients() {
    queue.passUntil(() -> clientsRunning == 0, Scenario.PATIENCE.multipliedBy(4));
  }

  private void applyFaults(SplittableRandom random) {
    Schedule schedule =
        new Schedule(
            scenario.faults(),
            scenario.members(),
            Scenario.OP_TIMEOUT,
            scenario.tempo(),
            scenario.seed());
    for (int played = 0; played < EPISODES_MAX && !hasHadEnoughFaults(); played++) {
      schedule
          .next()
          .ifPresentOrElse(
              episode -> perform(episode, random), () -> queue.pass(scenario.length()));
    }
  }

  private boolean hasHadEnoughFaults() {
    return queue.nowNanos() >= scenario.length().toNanos()
        && scenario.faults().words().stream()
            .allMatch(word -> FaultKind.named(word).stream().anyMatch(effective::contains));
  }

  private record Active(FaultEvent event, long sinceNanos) {}

  private void perform(Schedule.Episode episode, SplittableRandom random) {
    // Progress is owed only where a majority has its data. Failing disks can keep a copy from
    // ending.
    boolean owesProgress = !episode.brief() && cluster.awaitCopies();
    Deque<Active> active = new ArrayDeque<>();
    for (Fault fault : episode.faults()) {
      queue.pass(active.isEmpty() ? episode.rest() : episode.stagger());
      if (episode.aimed()) {
        long before = writesSent;
        queue.passUntil(() -> writesSent > before, Scenario.OP_TIMEOUT.dividedBy(4));
        queue.pass(
            Duration.ofNanos(
                random.nextLong(
                    2 * scenario.climate().latencyNanos() + scenario.climate().syncNanos())));
      }
      active.push(
          new Active(
              FaultEvent.start(++windows, fault, cluster.history, () -> cluster.apply(fault)),
              queue.nowNanos()));
      context.observe(situation(active));
    }
    BooleanSupplier progress =
        tally.progressSince(queue.nowNanos(), situation(active), scenario.promises());
    queue.pass(episode.hold());
    if (owesProgress) {
      awaitProgress(progress);
    }
    while (!active.isEmpty()) {
      Active ending = active.pop();
      Fault fault = ending.event().fault();
      if (ending.event().stop(cluster.history, () -> cluster.undo(fault)).effect() > 0) {
        effective.add(fault.kind());
      }
      events.add(new ReplayEvent.Strike(ending.sinceNanos(), queue.nowNanos(), fault));
      context.observe(situation(active));
      if (!active.isEmpty()) {
        queue.pass(episode.stagger());
      }
    }
  }

  private Situation situation(Collection<Active> active) {
    return new Situation(
        scenario.members(), active.stream().map(each -> each.event().fault()).toList());
  }

  /** Runs one generator, as one process after another. */
  private final class Driver {
    private final Generator generator;
    private final boolean isFinalReader;
    private int number = processes++;
    private @Nullable SimProcess process;
    private int failures;

    Driver(Generator generator, boolean isFinalReader) {
      this.generator = generator;
      this.isFinalReader = isFinalReader;
      clientsRunning++;
    }

    void advance() {
      Invocation step = generator.next(number, queue.nowNanos());
      if (step == null) {
        clientsRunning--;
      } else {
        queue.after(step.pauseNanos(), () -> perform(step));
      }
    }

    private void perform(Invocation step) {
      if (step.newSession()) {
        retire();
      }
      if (process == null) {
        process = new SimProcess(cluster, context.ledger(), isFinalReader);
      }
      ReplayEvent.Call call =
          new ReplayEvent.Call(
              queue.nowNanos(),
              number,
              isFinalReader,
              scenario.failover() && !isFinalReader,
              step.node(),
              step.isWrite(),
              step.key());
      events.add(call);
      writesSent += step.isWrite() ? 1 : 0;
      SimProcess running = process;
      running.perform(
          call,
          completion -> {
            tally.count(running.lastNode(), step.isWrite(), call.atNanos(), completion);
            writesDone += completion.isOk() && step.isWrite() ? 1 : 0;
            valuesRead += completion.value() != null ? 1 : 0;
            if (isFinalReader && !completion.isOk() && ++failures == FINAL_FAILURES_MAX) {
              cluster.wrong(
                  step.node(),
                  "with all healed, operations on " + step.key() + " fail: " + completion.error());
            }
            generator.completed(step, completion);
            if (completion.type() == Completion.Type.INFO) {
              retire();
            }
            advance();
          });
    }

    private void retire() {
      number = processes++;
      process = null;
    }
  }
}
