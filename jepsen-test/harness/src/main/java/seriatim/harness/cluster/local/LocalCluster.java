package seriatim.harness.cluster.local;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.agent.AgentCluster;
import seriatim.harness.cluster.agent.AgentHost;
import seriatim.harness.cluster.agent.Machine;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;

/** Nodes as processes on loopback, with relays between them. It needs no root and no set-up. */
public record LocalCluster(List<String> members) implements ClusterProvider {
  /** A member's port, by name. */
  private record Port(String member, String name) {}

  /** Makes clusters of n1 to n{@code count}. */
  public static ClusterProvider provider(int count) {
    return new LocalCluster(names(count));
  }

  /** Local nodes that have no addresses, because all that they say goes through {@code network}. */
  public static TestCluster joinedBy(NetworkFaults network, List<String> members, RunFolder folder)
      throws IOException {
    List<Machine> machines = LocalTransport.machines(members, folder, /* sandboxed= */ false);
    InetSocketAddress nowhere = new InetSocketAddress(PortBlock.LOOPBACK, 0);
    return AgentCluster.build(
        machines,
        () -> {},
        () -> {
          LocalTransport.connect(machines);
          Parallel.each(machines, Machine::claim);
          return new AgentCluster(
              machines.stream()
                  .map(
                      machine ->
                          new AgentHost(
                              machine,
                              nowhere,
                              (member, port) -> nowhere,
                              () -> LocalTransport.JAVA))
                  .toList(),
              network,
              () -> {});
        });
  }

  static List<String> names(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> "n" + i).toList();
  }

  @Override
  public String where() {
    return "local processes";
  }

  @Override
  public Map<FaultKind.Family, String> obstacles() {
    Map<FaultKind.Family, String> obstacles =
        SandboxProvider.noDisks("that needs root and --cluster sandbox, or --nodes or --vagrant");
    obstacles.put(
        FaultKind.Family.LOSS,
        "relays carry streams, so that needs --cluster sandbox, --nodes or --vagrant");
    return obstacles;
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    List<Machine> machines = LocalTransport.machines(members, folder, /* sandboxed= */ false);
    PortBlock ports = PortBlock.reserve();
    Relays relays = new Relays();
    Closeable wiring =
        () -> {
          try (ports) {
            relays.close();
          }
        };
    return AgentCluster.build(
        machines,
        wiring,
        () -> {
          LocalTransport.connect(machines);
          Parallel.each(machines, Machine::claim);
          Map<Port, InetSocketAddress> listening = new HashMap<>();
          for (String member : members) {
            for (String name : peerPorts) {
              listening.put(new Port(member, name), ports.take());
            }
          }
          List<AgentHost> hosts = new ArrayList<>();
          for (Machine machine : machines) {
            Map<Port, InetSocketAddress> seen = new HashMap<>(listening);
            // A relay costs a hop and CPU time, so a run with no use for one goes without.
            if (faults.stream().anyMatch(FaultKind::isNetwork)) {
              seen.replaceAll(
                  (port, address) ->
                      port.member().equals(machine.id())
                          ? address
                          : relays.open(new Link(machine.id(), port.member()), address));
            }
            hosts.add(
                new AgentHost(
                    machine,
                    ports.take(),
                    (member, name) ->
                        Objects.requireNonNull(
                            seen.get(new Port(member, name)), "no such member or peer port"),
                    () -> LocalTransport.JAVA));
          }
          return new AgentCluster(hosts, relays, wiring);
        });
  }
}
