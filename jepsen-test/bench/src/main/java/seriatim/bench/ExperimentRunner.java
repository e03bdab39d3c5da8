package seriatim.bench;

import static seriatim.bench.BenchCluster.MEMBERS;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import seriatim.harness.fault.Link;

/** Takes one system through the scenarios. Every system gets exactly the same treatment. */
final class ExperimentRunner {
  static final Duration LINK_DELAY = Duration.ofMillis(10);

  /** Light load, so that a stall is the system's and not a queue's. */
  private static final Duration FAILOVER_PAUSE = Duration.ofMillis(2);

  private static final int FAILOVER_CLIENTS = 4;

  /** The longest that one system is under load before the next has its turn. */
  private static final Duration TURN = Duration.ofSeconds(1);

  private final Plan plan;
  private final Contender subject;
  private final Path folder;
  private final Measurements results;
  private final PrintWriter progress;

  ExperimentRunner(
      Plan plan, Contender subject, Path folder, Measurements results, PrintWriter progress) {
    this.plan = plan;
    this.subject = subject;
    this.folder = folder.resolve(subject.label().replace('/', '_'));
    this.results = results;
    this.progress = progress;
  }

  /**
   * Measures throughput with all clusters up and one at a time under load. They take short turns
   * within each repeat, so that a machine whose speed drifts favours none.
   */
  static void throughput(Plan plan, List<ExperimentRunner> systems)
      throws IOException, InterruptedException {
    List<Experiment> scenarios = plan.among(Experiment.WRITES, Experiment.MIXED, Experiment.READS);
    if (!scenarios.isEmpty()) {
      warmUpAndTakeTurns(plan, scenarios, systems, new LinkedHashMap<>());
    }
  }

  private static void warmUpAndTakeTurns(
      Plan plan,
      List<Experiment> scenarios,
      List<ExperimentRunner> systems,
      Map<ExperimentRunner, BenchCluster> warm)
      throws IOException, InterruptedException {
    if (warm.size() < systems.size()) {
      ExperimentRunner next = systems.get(warm.size());
      next.onCluster(
          "direct",
          false,
          cluster -> {
            next.warmUp(cluster);
            warm.put(next, cluster);
            warmUpAndTakeTurns(plan, scenarios, systems, warm);
          });
      return;
    }
    for (int repeat = 0; repeat < plan.repeats(); repeat++) {
      for (Experiment scenario : scenarios) {
        takeTurns(plan, scenario, warm);
      }
    }
  }

  private static void takeTurns(
      Plan plan, Experiment scenario, Map<ExperimentRunner, BenchCluster> warm)
      throws IOException, InterruptedException {
    long turns = plan.duration().minusNanos(1).dividedBy(TURN) + 1;
    Map<ExperimentRunner, Meter.Total> totals = new LinkedHashMap<>();
    for (int turn = 0; turn < turns; turn++) {
      for (Map.Entry<ExperimentRunner, BenchCluster> system : warm.entrySet()) {
        Meter.Total total = totals.computeIfAbsent(system.getKey(), unused -> new Meter.Total());
        system
            .getKey()
            .saturate(system.getValue(), scenario, plan.duration().dividedBy(turns), total);
      }
    }
    totals.forEach((system, total) -> system.add(scenario, total.figures()));
  }

  /** Runs the scenarios in which each system has the machine to itself. */
  void runAlone() throws IOException, InterruptedException {
    List<Experiment> relayed =
        plan.among(Experiment.WRITE_LATENCY, Experiment.READ_LATENCY, Experiment.FAILOVER);
    Optional<String> noDelay = BenchCluster.noDelay(subject.system());
    if (noDelay.isPresent() && !relayed.equals(plan.among(Experiment.FAILOVER))) {
      announce("no latency scenarios, as links cannot be delayed: " + noDelay.get());
      relayed = plan.among(Experiment.FAILOVER);
    }
    List<Experiment> possible = relayed;
    if (!relayed.isEmpty()) {
      onCluster("relayed", true, cluster -> overRelays(cluster, possible));
    }
    if (plan.scenarios().contains(Experiment.ROUNDS) && subject.isReferenceNode()) {
      announce("rounds");
      results.addRounds(subject.label(), Rounds.count(subject, folder.resolve("rounds")));
    }
    if (plan.scenarios().contains(Experiment.RESTART)) {
      onCluster("restart", false, this::restart);
    }
    if (plan.scenarios().contains(Experiment.MEMORY)) {
      onCluster(
          "memory", false, cluster -> add(Experiment.MEMORY, Memory.soak(cluster, plan.soak())));
    }
  }

  private interface Work {
    void on(BenchCluster cluster) throws IOException, InterruptedException;
  }

  private void onCluster(String name, boolean relayed, Work work)
      throws IOException, InterruptedException {
    announce("starting the " + name + " cluster");
    try (BenchCluster cluster =
        BenchCluster.start(subject.configure(MEMBERS), folder.resolve(name), relayed)) {
      Load.fill(cluster, Load.REGISTERS, plan.clients());
      work.on(cluster);
      cluster.requireNoExit();
    }
  }

  /**
   * The JIT compiler gets to see every mix, and clients that come and go, early and often. What it
   * first meets in a measured turn, it would compile again during that turn.
   */
  private void warmUp(BenchCluster cluster) throws IOException, InterruptedException {
    List<Double> writeShares = List.of(0.5, 0.0, 1.0);
    long turns = Math.max(writeShares.size(), plan.warmUp().dividedBy(TURN.multipliedBy(2)));
    for (int turn = 0; turn < turns; turn++) {
      double writeShare = writeShares.get(turn % writeShares.size());
      try (Load load = new Load(cluster, MEMBERS, plan.clients(), writeShare, Duration.ZERO)) {
        load.run(plan.warmUp().dividedBy(turns));
      }
    }
  }

  private void saturate(BenchCluster cluster, Experiment scenario, Duration turn, Meter.Total total)
      throws IOException, InterruptedException {
    try (Load load =
        new Load(cluster, MEMBERS, plan.clients(), scenario.writeShare, Duration.ZERO)) {
      load.run(turn.dividedBy(5)); // Connecting is not measured.
      load.run(turn, total);
    }
  }

  private void overRelays(BenchCluster cluster, List<Experiment> scenarios)
      throws IOException, InterruptedException {
    try (Load load = new Load(cluster, MEMBERS, 2 * MEMBERS.size(), 0.5, Duration.ZERO)) {
      load.run(plan.warmUp().dividedBy(8));
    }
    settle(cluster);
    // Failover comes last, because the nodes that it restarts are cold.
    for (Experiment scenario : scenarios) {
      for (int repeat = 0; repeat < plan.repeats(); repeat++) {
        add(
            scenario,
            scenario == Experiment.FAILOVER ? failover(cluster) : latency(cluster, scenario));
      }
    }
  }

  /** One client, on each node in turn. */
  private Map<String, Double> latency(BenchCluster cluster, Experiment scenario)
      throws IOException, InterruptedException {
    Meter.Total total = new Meter.Total();
    DoubleSummaryStatistics byNodeMs = new DoubleSummaryStatistics();
    cluster.machines.network().delay(LINK_DELAY);
    for (String home : MEMBERS) {
      Meter.Total here = new Meter.Total();
      try (Load load = new Load(cluster, List.of(home), 1, scenario.writeShare, Duration.ZERO)) {
        load.run(Duration.ZERO); // Connecting is not measured.
        load.run(plan.duration().dividedBy(6), total, here);
      }
      byNodeMs.accept(here.p50Ms());
    }
    cluster.machines.network().heal();
    Map<String, Double> figures = total.figures();
    figures.put("round_trips", total.p50Ms() / (2 * LINK_DELAY.toMillis()));
    figures.put("best_node_p50_ms", byNodeMs.getMin());
    figures.put("worst_node_p50_ms", byNodeMs.getMax());
    return figures;
  }

  /** Cuts off each node in turn, and then kills each. A leader stays one until its turn comes. */
  private Map<String, Double> failover(BenchCluster cluster)
      throws IOException, InterruptedException {
    Meter.Total total = new Meter.Total();
    Meter.Total cuts = new Meter.Total();
    Meter.Total kills = new Meter.Total();
    for (String victim : MEMBERS) {
      lose(cluster, victim, () -> cluster.machines.network().cut(linksOf(victim)), total, cuts);
      cluster.machines.network().heal();
      cluster.nodes.awaitService();
    }
    for (String victim : MEMBERS) {
      lose(cluster, victim, () -> cluster.nodes.kill(List.of(victim)), total, kills);
      cluster.nodes.start(List.of(victim));
      cluster.nodes.awaitService();
      settle(cluster);
    }
    Map<String, Double> figures = total.figures();
    figures.put("cut_stall_ms", cuts.maxStallMs());
    figures.put("kill_stall_ms", kills.maxStallMs());
    return figures;
  }

  /** A JVM that has just started keeps a core busy compiling, which would pass for a stall. */
  private void settle(BenchCluster cluster) throws IOException, InterruptedException {
    try (Load load = new Load(cluster, MEMBERS, FAILOVER_CLIENTS, 1, FAILOVER_PAUSE)) {
      load.run(plan.duration().dividedBy(2));
    }
  }

  private interface Blow {
    void strike() throws IOException;
  }

  /** Watches the other nodes' clients until they are served again, unless they never can be. */
  private void lose(BenchCluster cluster, String victim, Blow blow, Meter.Total... totals)
      throws IOException, InterruptedException {
    List<String> others = othersThan(victim);
    try (Load load = new Load(cluster, others, FAILOVER_CLIENTS, 1, FAILOVER_PAUSE)) {
      load.run(plan.duration().dividedBy(10));
      load.beginWindow();
      blow.strike();
      TimeUnit.NANOSECONDS.sleep(plan.duration().dividedBy(3).toNanos());
      if (!cluster.writerFor(others.get(0)).equals(victim)
          && !cluster.db.promises().needsEveryNode()) {
        load.awaitServiceSince(System.nanoTime());
      }
      load.endWindow(totals);
    }
  }

  /** From the launch of a killed node's process to its first read of the last register stored. */
  private void restart(BenchCluster cluster) throws IOException, InterruptedException {
    Meter.Total filling = Load.fill(cluster, plan.registers(), plan.clients());
    for (int repeat = 0; repeat < plan.repeats(); repeat++) {
      String victim = MEMBERS.get(repeat % MEMBERS.size());
      cluster.nodes.kill(List.of(victim));
      long beganNanos = System.nanoTime();
      cluster.nodes.start(List.of(victim));
      try (Load.Caller caller = new Load.Caller(cluster, victim)) {
        String key = Load.key(plan.registers() - 1);
        Load.await(victim + " to serve", () -> caller.call(key, false, new Meter()) == null);
      }
      Map<String, Double> figures = filling.figures();
      figures.put("restart_ms", (System.nanoTime() - beganNanos) / 1e6);
      add(Experiment.RESTART, figures);
    }
  }

  private static List<String> othersThan(String node) {
    return MEMBERS.stream().filter(other -> !other.equals(node)).toList();
  }

  private static List<Link> linksOf(String node) {
    return othersThan(node).stream()
        .flatMap(other -> List.of(new Link(node, other), new Link(other, node)).stream())
        .toList();
  }

  private void add(Experiment scenario, Map<String, Double> figures) {
    results.add(subject.label(), scenario, figures);
    announce(scenario.label() + ": " + Tables.line(figures));
  }

  private void announce(String step) {
    progress.println(subject.label() + ": " + step);
    progress.flush();
  }
}
