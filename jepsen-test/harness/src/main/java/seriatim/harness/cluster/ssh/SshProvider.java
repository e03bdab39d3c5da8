package seriatim.harness.cluster.ssh;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/**
 * Makes clusters with one node on each of some hosts.
 *
 * @param basePort the clients' port; the peer ports follow it
 * @param switches by node id, for hosts that are VMs
 */
public record SshProvider(
    List<SshTarget> targets, SshOptions options, int basePort, Map<String, PowerSwitch> switches)
    implements ClusterProvider {

  @Override
  public List<String> members() {
    return targets.stream().map(SshTarget::id).toList();
  }

  @Override
  public String where() {
    return "SSH hosts " + targets.stream().map(SshTarget::label).collect(Collectors.joining(", "));
  }

  @Override
  public void requireSupport(Set<FaultKind> faults) {
    if (!switches.keySet().containsAll(members())
        && faults.stream().anyMatch(kind -> kind.family() == FaultKind.Family.POWER)) {
      throw new UsageException("SSH cannot cut a host's power: power needs --vagrant");
    }
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    String owner =
        "started by %s at %s, as process %s"
            .formatted(
                System.getProperty("user.name"), Instant.now(), ProcessHandle.current().pid());
    List<Machine> machines =
        targets.stream()
            .map(
                target ->
                    new Machine(
                        target,
                        options,
                        folder.nodeLog(target.id()),
                        owner,
                        Optional.ofNullable(switches.get(target.id()))))
            .toList();
    try {
      Preflight preflight = new Preflight(machines, options);
      preflight.takeHold();
      Rules rules = preflight.survey(basePort, peerPorts);
      if (faults.contains(FaultKind.DELAY)) {
        preflight.requireDelay(rules);
      }
      return new SshCluster(machines, rules, preflight::java);
    } catch (IOException | RuntimeException e) {
      try {
        SshCluster.close(machines);
      } catch (IOException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
  }
}
