package seriatim.bench;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import seriatim.harness.api.Db;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.ForeignSystem;
import seriatim.harness.cluster.Nodes;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.cluster.local.SandboxProvider;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/** A running cluster of three local nodes. */
final class BenchCluster implements Closeable {
  private static final ClusterProvider LOCAL = LocalCluster.provider(3);

  private static final ClusterProvider SANDBOX = new SandboxProvider(3);
  static final List<String> MEMBERS = LOCAL.members();

  /** How long anything may take before the benchmark gives up. */
  static final Duration PATIENCE = Duration.ofMinutes(2);

  final Db db;
  final TestCluster machines;
  final Nodes nodes;
  final RunFolder folder;
  private final Queue<String> exits = new ConcurrentLinkedQueue<>();
  private Closeable clients = () -> {};

  private BenchCluster(Db db, TestCluster machines, RunFolder folder) {
    this.db = db;
    this.machines = machines;
    this.folder = folder;
    this.nodes =
        new Nodes(
            db,
            machines.hosts(),
            PATIENCE,
            (node, status) -> exits.add(node + " exited with status " + status));
  }

  /** Returns once each node serves. With {@code relayed}, links can be delayed and cut. */
  static BenchCluster start(Db db, Path path, boolean relayed) throws IOException {
    RunFolder folder = new RunFolder(path);
    Set<FaultKind> faults = relayed ? Set.of(FaultKind.DELAY) : Set.of();
    ClusterProvider provider = db instanceof ForeignDb ? SANDBOX : LOCAL;
    BenchCluster cluster =
        new BenchCluster(db, provider.open(folder, db.peerPorts(), faults), folder);
    try {
      cluster.clients = ForeignDb.attach(db, provider, cluster.machines, folder, faults);
      cluster.nodes.bringUp();
      return cluster;
    } catch (IOException | RuntimeException e) {
      cluster.close();
      throw e;
    }
  }

  /** Why this system's links cannot be delayed. A folder runs in the sandbox, and not on relays. */
  static Optional<String> noDelay(SystemUnderTest system) {
    return system instanceof ForeignSystem
        ? Optional.ofNullable(SANDBOX.obstacles().get(FaultKind.Family.DELAY))
        : Optional.empty();
  }

  /** Refuses a system that cannot run here, or for which the plan would measure nothing. */
  static void requireSupport(SystemUnderTest system, Plan plan) {
    if (system instanceof ForeignSystem foreign) {
      foreign.clusterFor(SandboxProvider.missing().isEmpty() ? SANDBOX : LOCAL);
    }
    Optional<String> why = noDelay(system);
    if (why.isPresent()
        && plan.among(Experiment.WRITE_LATENCY, Experiment.READ_LATENCY)
            .containsAll(plan.scenarios())) {
      throw new UsageException(
          "a folder's latency is measured over delayed links, and " + why.get());
    }
  }

  /** The node that takes the writes of a client on {@code home}. */
  String writerFor(String home) {
    return db.promises().singleWriter().orElse(home);
  }

  /** Figures from a cluster that lost a node by itself would mislead, so that is an error. */
  void requireNoExit() throws IOException {
    nodes.noticeExits();
    if (!exits.isEmpty()) {
      throw new IOException(String.join(", ", exits) + ". The logs are in " + folder.path());
    }
  }

  @Override
  public void close() throws IOException {
    Thread.interrupted(); // An interrupt that is still pending must not stop the teardown.
    try (machines) {
      clients.close();
    }
  }
}
