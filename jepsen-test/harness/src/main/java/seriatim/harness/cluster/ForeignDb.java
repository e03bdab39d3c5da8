package seriatim.harness.cluster;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/**
 * One test of a {@link ForeignSystem}. Its nodes choose their own ports, so one is ready when it
 * answers a read. What goes wrong at its first start is the user's mistake: see {@link
 * ContractTrial}.
 */
public interface ForeignDb extends Db {
  /** The part of a node's folder in which it must keep what is to feel disk faults. */
  String DATA = "data";

  /**
   * Prepares the harness's side for any system, before its nodes are set up. Closing the result
   * ends all that its clients have started.
   *
   * @throws UsageException if the cluster cannot make these faults for it
   */
  static Closeable attach(
      Db db, ClusterProvider provider, TestCluster cluster, RunFolder folder, Set<FaultKind> faults)
      throws IOException {
    if (!(db instanceof ForeignDb foreign)) {
      return () -> {};
    }
    if (faults.stream().anyMatch(FaultKind::isNetwork)) {
      cluster.network().spareClients(cluster.hosts().get(0), foreign.clientPort());
    }
    return foreign.attach(provider, cluster, folder);
  }

  Closeable attach(ClusterProvider provider, TestCluster cluster, RunFolder folder)
      throws IOException;

  /** The port to which its clients connect, if that is known. */
  OptionalInt clientPort();

  /** As {@link #open}, but a breach of the contract is a {@link UsageException}. */
  Client openForTrial(Map<String, InetSocketAddress> nodes);

  /** What went wrong in the trial. */
  enum Symptom {
    EXIT,
    NO_READ,
    NO_WRITE,
    WRONG_VALUE,
    NO_CAS
  }

  /** The likely cures, in sentences. */
  String advice(Symptom symptom);

  /**
   * Starts or stops one of {@link Preferences#ownFaults} on a node.
   *
   * @throws IOException with the end of the node's log, if that fails
   */
  default void strike(String fault, Node node, boolean starting) throws IOException {
    throw new IllegalArgumentException("no such fault: " + fault);
  }
}
