package seriatim.harness.cluster.vagrant;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.ssh.SshProvider;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/**
 * SSH hosts that are VMs: their power can be cut, and they may be very slow.
 *
 * @param provider Vagrant's name for the hypervisor
 */
record VagrantProvider(SshProvider hosts, String provider) implements ClusterProvider {
  @Override
  public List<String> members() {
    return hosts.members();
  }

  @Override
  public String where() {
    return "Vagrant VMs under " + provider;
  }

  @Override
  public Map<FaultKind.Family, String> obstacles() {
    return hosts.obstacles();
  }

  @Override
  public Duration defaultOpTimeout() {
    return Duration.ofSeconds(5);
  }

  @Override
  public Duration defaultStartTimeout() {
    return Duration.ofMinutes(10);
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    return hosts.open(folder, peerPorts, faults);
  }
}
