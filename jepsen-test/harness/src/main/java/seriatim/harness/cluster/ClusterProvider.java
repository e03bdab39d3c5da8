package seriatim.harness.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.store.RunFolder;

/** A place where clusters can be made. */
public interface ClusterProvider {
  /** The ids that the nodes will have. */
  List<String> members();

  /** A few words for the run's description, such as "local processes". */
  String where();

  /** The words of {@code --nemesis} that apply when it is not given. */
  default List<String> defaultFaults() {
    return FaultMix.STANDARD;
  }

  /** The value of {@code --op-timeout} when it is not given. */
  default Duration defaultOpTimeout() {
    return Duration.ofSeconds(1);
  }

  /** The value of {@code --start-timeout} when it is not given. */
  default Duration defaultStartTimeout() {
    return Duration.ofSeconds(60);
  }

  /**
   * Refuses faults that these hosts can never apply, before anything is started or stored.
   *
   * @throws seriatim.harness.api.UsageException naming the fault and where it can run
   */
  void requireSupport(Set<FaultKind> faults);

  /**
   * Takes hold of the hosts. No node is installed or started yet.
   *
   * @param peerPorts the names of the ports on which nodes listen for each other
   * @param faults the faults that the run will apply
   * @throws seriatim.harness.api.UsageException if the hosts are unfit for the run
   */
  TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException;
}
