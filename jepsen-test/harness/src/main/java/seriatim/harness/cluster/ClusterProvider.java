package seriatim.harness.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.store.RunFolder;

/** A place where clusters can be made. */
public interface ClusterProvider {
  /** The ids that the nodes will have. */
  List<String> members();

  /** A few words for the run's description, such as "local processes". */
  String where();

  /**
   * The faults that these machines cannot make, each with the reason and the cure, as in "that
   * needs root". The first call may try the machines out.
   *
   * @throws UsageException if the machines are unfit for any run
   */
  Map<FaultKind.Family, String> obstacles();

  /** The words of {@code --nemesis} that apply when it is not given. */
  default List<String> defaultFaults() {
    FaultMix standard = new FaultMix(FaultMix.STANDARD);
    FaultKind.Family power = FaultKind.Family.POWER;
    return (obstacles().containsKey(power) ? standard : standard.with(power.label())).words();
  }

  /** What to add to the message about a node that does not come up. */
  default String startAdvice() {
    return "";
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
   * @throws UsageException naming the fault and where it can run
   */
  default void requireSupport(Set<FaultKind> faults) {
    for (FaultKind kind : faults) {
      String obstacle = obstacles().get(kind.family());
      if (obstacle != null) {
        throw new UsageException(
            "--nemesis "
                + kind.family().label()
                + " is not possible here: "
                + obstacle
                + ". Provide that, or leave this fault out of --nemesis.");
      }
    }
  }

  /**
   * Takes hold of the hosts. No node is installed or started yet.
   *
   * @param peerPorts the names of the ports on which nodes listen for each other
   * @param faults the faults that the run will apply
   * @throws UsageException if the hosts are unfit for the run
   */
  TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException;
}
