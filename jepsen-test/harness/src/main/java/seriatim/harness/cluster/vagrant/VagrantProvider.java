package seriatim.harness.cluster.vagrant;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.ssh.SshProvider;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;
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
  public List<String> defaultFaults() {
    return canCutPower()
        ? Stream.concat(FaultMix.STANDARD.stream(), Stream.of("power")).toList()
        : FaultMix.STANDARD;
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
  public void requireSupport(Set<FaultKind> faults) {
    if (!canCutPower()
        && faults.stream().anyMatch(kind -> kind.family() == FaultKind.Family.POWER)) {
      throw new UsageException("power needs VMs under libvirt or VirtualBox, not " + provider);
    }
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    return hosts.open(folder, peerPorts, faults);
  }

  private boolean canCutPower() {
    return hosts.switches().keySet().containsAll(members());
  }
}
