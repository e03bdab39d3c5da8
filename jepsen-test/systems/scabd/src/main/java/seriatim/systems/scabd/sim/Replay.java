package seriatim.systems.scabd.sim;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import seriatim.harness.api.Completion;
import seriatim.harness.fault.Fault;
import seriatim.harness.store.FaultEvent;
import seriatim.harness.workload.Ledger;

/**
 * Runs a list of events. An operation starts at its time, or when its process's previous one ends
 * if that is later; a process whose outcome is unknown does no more.
 */
final class Replay {
  private final SimCluster cluster;
  private final Ledger ledger = new Ledger();
  private int pending;
  private int windows;

  private Replay(SimCluster cluster) {
    this.cluster = cluster;
  }

  static void run(SimCluster cluster, List<ReplayEvent> events) {
    Replay replay = new Replay(cluster);
    Map<Integer, Queue<ReplayEvent.Call>> processes = new LinkedHashMap<>();
    for (ReplayEvent event : events) {
      if (event instanceof ReplayEvent.Call call) {
        processes.computeIfAbsent(call.process(), unused -> new ArrayDeque<>()).add(call);
      } else if (event instanceof ReplayEvent.Strike strike) {
        cluster.queue.after(strike.atNanos(), () -> replay.strike(strike));
      } else {
        cluster.queue.after(event.atNanos(), cluster::calmDown);
      }
    }
    replay.pending = processes.size();
    for (Queue<ReplayEvent.Call> calls : processes.values()) {
      ReplayEvent.Call first = calls.element();
      cluster.queue.after(
          first.atNanos(),
          () -> replay.perform(new SimProcess(cluster, replay.ledger, first.follows()), calls));
    }
    cluster.queue.passUntil(() -> replay.pending == 0, Duration.ofHours(1));
  }

  private void strike(ReplayEvent.Strike strike) {
    Fault fault = strike.fault();
    FaultEvent started =
        FaultEvent.start(++windows, fault, cluster.history, () -> cluster.apply(fault));
    cluster.queue.after(
        strike.untilNanos() - strike.atNanos(),
        () -> started.stop(cluster.history, () -> cluster.undo(fault)));
  }

  private void perform(SimProcess process, Queue<ReplayEvent.Call> calls) {
    process.perform(
        calls.remove(),
        completion -> {
          if (calls.isEmpty() || completion.type() == Completion.Type.INFO) {
            pending--;
          } else {
            cluster.queue.after(
                calls.element().atNanos() - cluster.queue.nowNanos(),
                () -> perform(process, calls));
          }
        });
  }
}
