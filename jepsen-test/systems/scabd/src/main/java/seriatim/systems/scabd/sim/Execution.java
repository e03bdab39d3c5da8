package seriatim.systems.scabd.sim;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import seriatim.checker.History;
import seriatim.harness.store.MemoryRecorder;
import seriatim.systems.scabd.Sightings;
import seriatim.systems.scabd.bugs.Bug;

/** One execution of a scenario in memory, and what came of it. */
record Execution(
    History history, List<ReplayEvent> events, List<Trace.Line> trace, Sightings sightings) {

  /** The scenario's own run. */
  static Execution of(Scenario scenario, Optional<Bug> bug) {
    return in(scenario, bug, false, Simulation::run);
  }

  /** A run of these events in the scenario's cluster. */
  static Execution replaying(
      List<ReplayEvent> events, Scenario scenario, Optional<Bug> bug, boolean traced) {
    return in(
        scenario,
        bug,
        traced,
        cluster -> {
          Replay.run(cluster, events);
          return events;
        });
  }

  private static Execution in(
      Scenario scenario,
      Optional<Bug> bug,
      boolean traced,
      Function<SimCluster, List<ReplayEvent>> run) {
    EventQueue queue = new EventQueue();
    MemoryRecorder history = new MemoryRecorder(queue::nowNanos);
    Trace trace = new Trace(queue, traced);
    SimCluster cluster = new SimCluster(scenario, bug, queue, history, trace);
    List<ReplayEvent> events = run.apply(cluster);
    return new Execution(history.history(), events, trace.lines(), cluster.sightings);
  }
}
