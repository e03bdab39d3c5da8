package seriatim.harness.cluster.local;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.Host;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;

/** Nodes as processes on loopback. It needs no root and no set-up. */
public final class LocalCluster implements TestCluster {
  private final PortBlock ports = PortBlock.reserve();
  private final Relays relays = new Relays();
  private final List<LocalHost> hosts = new ArrayList<>();

  private LocalCluster() throws IOException {}

  /** Makes clusters of n1 to n{@code count}. */
  public static ClusterProvider provider(int count) {
    return new Provider(IntStream.rangeClosed(1, count).mapToObj(i -> "n" + i).toList());
  }

  private record Provider(List<String> members) implements ClusterProvider {
    @Override
    public String where() {
      return "local processes";
    }

    @Override
    public void requireSupport(Set<FaultKind> faults) {
      if (faults.contains(FaultKind.LOSS)) {
        throw new UsageException(
            "local relays carry streams and cannot lose packets: loss needs --nodes or --vagrant");
      }
      if (faults.stream().anyMatch(kind -> kind.family() == FaultKind.Family.POWER)) {
        throw new UsageException("a local process has no power to cut: power needs --vagrant");
      }
    }

    @Override
    public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
        throws IOException {
      LocalCluster cluster = new LocalCluster();
      try {
        // A relay costs a hop and CPU time, so a run with no use for one goes without.
        cluster.addHosts(
            members, folder, peerPorts, faults.stream().anyMatch(FaultKind::isNetwork));
        return cluster;
      } catch (IOException | RuntimeException e) {
        cluster.close();
        throw e;
      }
    }
  }

  private void addHosts(
      List<String> members, RunFolder folder, List<String> peerPorts, boolean relayed)
      throws IOException {
    Map<LocalHost.Port, InetSocketAddress> listening = new LinkedHashMap<>();
    for (String member : members) {
      for (String name : peerPorts) {
        listening.put(new LocalHost.Port(member, name), ports.take());
      }
    }
    for (String member : members) {
      Map<LocalHost.Port, InetSocketAddress> seen = new HashMap<>(listening);
      if (relayed) {
        seen.replaceAll(
            (port, address) ->
                port.member().equals(member)
                    ? address
                    : relays.open(new Link(member, port.member()), address));
      }
      hosts.add(new LocalHost(member, folder.nodeLog(member), ports.take(), seen));
    }
  }

  @Override
  public List<Host> hosts() {
    return List.copyOf(hosts);
  }

  @Override
  public NetworkFaults network() {
    return relays;
  }

  @Override
  public void close() throws IOException {
    try (ports;
        relays) {
      Parallel.each(hosts, LocalHost::close);
    }
  }
}
