package seriatim.harness.run;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.Host;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.Nodes;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.fault.Situation;
import seriatim.harness.store.FaultEvent;
import seriatim.harness.store.Recorder;
import seriatim.harness.workload.WorkloadContext;

/** Applies faults to a real cluster and records each in the history. */
final class Injector {
  private final TestPlan plan;
  private final Nodes nodes;
  private final TestCluster cluster;
  private final NetworkFaults network;
  private final WorkloadContext context;
  private final Recorder history;
  private final RunLog log;
  private final LoadClock load;
  private final List<FaultEvent> active = new CopyOnWriteArrayList<>();

  /** The first fault on each node's disk. */
  private final Map<String, Fault> firstOnDisk = new TreeMap<>();

  private int windows;
  private int ownTurns;
  private boolean restarted;
  private boolean recovered = true;

  Injector(
      TestPlan plan,
      Nodes nodes,
      TestCluster cluster,
      WorkloadContext context,
      Recorder history,
      RunLog log,
      LoadClock load) {
    this.plan = plan;
    this.context = context;
    this.nodes = nodes;
    this.cluster = cluster;
    this.network = cluster.network();
    this.history = history;
    this.log = log;
    this.load = load;
  }

  /** The faults now in force. Any thread may ask. */
  Situation situation() {
    return new Situation(nodes.members(), active.stream().map(FaultEvent::fault).toList());
  }

  void start(Fault chosen) throws IOException {
    List<String> own = plan.description().faults().ownNames();
    Fault fault =
        chosen.kind() == FaultKind.OWN ? chosen.named(own.get(ownTurns++ % own.size())) : chosen;
    int window = ++windows;
    log.add("fault " + window + " starts: " + fault.describe(nodes.members()));
    load.waitFor(fault.kind().label() + " to strike");
    active.add(FaultEvent.start(window, fault, history, () -> apply(fault)));
    load.endWait();
    context.observe(situation());
  }

  /** Strikes again with the faults that are instants rather than states. */
  void repeat() throws IOException {
    if (active.stream().anyMatch(event -> event.fault().kind() == FaultKind.RESET)) {
      network.reset();
    }
  }

  /**
   * Ends the faults, the latest first, so that a node may restart into a broken network. The last
   * one counts as over only when the nodes have recovered.
   *
   * @return whether every node serves again
   */
  boolean stopAll() throws IOException {
    while (!active.isEmpty()) {
      FaultEvent started = active.get(active.size() - 1);
      started.stop(
          history,
          () -> {
            long effect = undo(started.fault());
            active.remove(started);
            context.observe(situation());
            if (active.isEmpty()) {
              awaitRecovery();
            }
            return effect;
          });
      log.add("fault " + started.window() + " is over");
    }
    load.endWait();
    return recovered;
  }

  /**
   * Waits for every node to serve a read and a write, and records those that do not. Without this,
   * a node that stays stuck after a fault would be cured unnoticed by its next restart. In a system
   * with a leader a restarted node listens long before it serves, so it gets the start time-out as
   * well. So does one whose start shows only in a read.
   */
  private void awaitRecovery() throws IOException {
    Duration limit = plan.description().patience();
    if (restarted
        && (plan.description().promises().hasLeader() || plan.db() instanceof ForeignDb)) {
      limit = limit.plus(plan.startTimeout());
    }
    restarted = false;
    load.waitFor("every node to serve");
    nodes
        .awaitRecovery(limit)
        .forEach(
            (node, refusal) -> {
              recovered = false;
              log.add(
                  node
                      + " serves no "
                      + refusal.f()
                      + " after fault "
                      + windows
                      + ": "
                      + refusal.error());
              history.note(
                  Recorder.NODE_STUCK,
                  new TreeMap<>(Map.of("node", node, "f", refusal.f(), "error", refusal.error())));
            });
  }

  /** At the end of the run, records the faults on disks that their nodes never wrote to. */
  void noteIdleDisks() throws IOException {
    for (Map.Entry<String, Fault> first : firstOnDisk.entrySet()) {
      if (nodes.ignoresDisk(first.getKey())) {
        missed(
            first.getValue(),
            first.getKey()
                + " never wrote to "
                + (plan.db() instanceof ForeignDb ? "SERIATIM_DATA" : "its folder")
                + ". Does it keep its data elsewhere? If it keeps none, leave this fault out of --nemesis.");
      }
    }
  }

  private void missed(Fault fault, String how) {
    String what = fault.describe(nodes.members());
    log.add(what + " missed: " + how);
    history.note(Recorder.FAULT_MISSED, new TreeMap<>(Map.of("fault", what, "how", how)));
  }

  /** Returns how many processes or disks were seen to be struck. */
  private long apply(Fault fault) throws IOException {
    if (fault.kind().family().needsDisk()) {
      fault.nodes().forEach(node -> firstOnDisk.putIfAbsent(node, fault));
    }
    return switch (fault.kind().family()) {
      case PARTITION -> {
        network.cut(fault.cut());
        yield 0;
      }
      case RESET -> {
        network.reset();
        yield 0;
      }
      case DELAY -> {
        network.delay(Duration.ofMillis(fault.amount()));
        yield 0;
      }
      case LOSS -> {
        network.lose((int) fault.amount());
        yield 0;
      }
      case KILL -> nodes.kill(fault.nodes());
      case POWER -> nodes.powerOff(fault.nodes());
      case PAUSE -> nodes.pause(fault.nodes());
      case DISK_STALL, DISK_STALL_CUT -> nodes.onDisks(fault.nodes(), Host.WithDisk::stallDisk);
      case DISK_FULL -> nodes.onDisks(fault.nodes(), Host.WithDisk::fillDisk);
      case UPGRADE -> {
        long killed = nodes.kill(fault.nodes());
        nodes.upgrade(fault.nodes());
        yield killed;
      }
      case REPLACE -> {
        long killed = nodes.kill(fault.nodes());
        nodes.replace(fault.nodes());
        nodes.start(fault.nodes());
        yield killed;
      }
      case OWN -> applyOwn(fault);
      case WIPE -> {
        long killed = nodes.kill(fault.nodes());
        nodes.wipe(fault.nodes());
        yield killed;
      }
    };
  }

  /** A command may rightly fail, as one that needs a majority does. It then had no effect. */
  private long applyOwn(Fault fault) throws IOException {
    try {
      nodes.strike(fault.name(), fault.nodes().get(0), /* starting= */ true);
      return 1;
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      log.add(fault.name() + " failed: " + e.getMessage());
      return 0;
    }
  }

  /** Returns how much traffic was seen to be struck. */
  private long undo(Fault fault) throws IOException {
    if (fault.kind().isNetwork()) {
      cluster
          .bypass(fault.cut().isEmpty() ? Link.among(nodes.members()) : fault.cut())
          .ifPresent(how -> missed(fault, how));
      return network.heal();
    }
    switch (fault.kind().family()) {
      case PAUSE -> {
        nodes.resume(fault.nodes());
        return 0;
      }
      case DISK_STALL, DISK_FULL -> nodes.onDisks(fault.nodes(), Host.WithDisk::healDisk);
      case DISK_STALL_CUT -> {
        nodes.powerOff(fault.nodes());
        boot(fault.nodes());
      }
      case OWN -> nodes.strike(fault.name(), fault.nodes().get(0), /* starting= */ false);
      case POWER -> boot(fault.nodes());
      default ->
          fault.nodes().stream()
              .filter(nodes::hasEscaped)
              .forEach(
                  node ->
                      missed(
                          fault,
                          node
                              + " still listened after it was killed. Does its command hand it to a service manager or a container?"));
    }
    load.waitFor(String.join(", ", fault.nodes()) + " to start");
    nodes.start(fault.nodes());
    restarted = true;
    return 0;
  }

  private void boot(List<String> ids) throws IOException {
    load.waitFor(String.join(", ", ids) + " to boot");
    nodes.powerOn(ids);
  }
}
