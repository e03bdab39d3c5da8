package seriatim.harness.cluster.vagrant;

import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
 * @param powerObstacle what keeps the hypervisor's tool from working
 */
record VagrantProvider(SshProvider hosts, String provider, Optional<String> powerObstacle)
    implements ClusterProvider {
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
    Map<FaultKind.Family, String> all = new EnumMap<>(FaultKind.Family.class);
    all.putAll(hosts.obstacles());
    powerObstacle.ifPresent(
        why -> {
          all.put(FaultKind.Family.POWER, why);
          all.put(FaultKind.Family.DISK_STALL_CUT, why);
        });
    return all;
  }

  /** Power cuts are what VMs are for, so a broken tool is refused rather than done without. */
  @Override
  public List<String> defaultFaults() {
    return hosts.defaultFaults();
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
