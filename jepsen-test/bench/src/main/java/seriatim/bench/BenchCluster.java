package seriatim.bench;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import seriatim.harness.api.Db;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.Nodes;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/** A running cluster of three local nodes. */
final class BenchCluster implements Closeable {
  private static final ClusterProvider LOCAL = LocalCluster.provider(3);

  static final List<String> MEMBERS = LOCAL.members();

  /** How long anything may take before the benchmark gives up. */
  static final Duration PATIENCE = Duration.ofMinutes(2);

  final Db db;
  final TestCluster machines;
  final Nodes nodes;
  final RunFolder folder;
  private final Queue<String> exits = new ConcurrentLinkedQueue<>();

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
    BenchCluster cluster = new BenchCluster(db, LOCAL.open(folder, db.peerPorts(), faults), folder);
    try {
      cluster.nodes.bringUp();
      return cluster;
    } catch (IOException | RuntimeException e) {
      cluster.close();
      throw e;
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
    machines.close();
  }
}
