package seriatim.harness.cluster.local;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.agent.AgentCluster;
import seriatim.harness.cluster.agent.FaultRules;
import seriatim.harness.cluster.agent.FaultTrials;
import seriatim.harness.cluster.agent.KernelNetwork;
import seriatim.harness.cluster.agent.Layout;
import seriatim.harness.cluster.agent.Machine;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;

/**
 * Makes clusters whose nodes each have namespaces and an address of their own, on a bridge with no
 * route out. The bridge is in this JVM's network namespace, which the launcher has made for it.
 */
public final class SandboxProvider implements ClusterProvider {
  /** What is {@link #missing} if the launcher saw no call for a sandbox. */
  public static final String NOT_ENTERED = "bin/seriatim did not start this command inside one";

  /** From the launcher: "root" or "user" inside the namespace, and otherwise why it made none. */
  private static final String LAUNCHED = System.getProperty("seriatim.sandbox", "");

  private static final int CLIENT_PORT = 7400;
  private static final int SUBNETS = 250;
  private static final int HARNESS_HOST = 254;
  private static final AtomicInteger CLUSTERS = new AtomicInteger();

  private final List<String> members;
  private @Nullable Map<FaultKind.Family, String> obstacles;

  /** Makes clusters of n1 to n{@code count}. The sandbox must not be {@link #missing}. */
  public SandboxProvider(int count) {
    this.members = LocalCluster.names(count);
  }

  /** Why there can be no sandbox, and the cure. */
  public static Optional<String> missing() {
    return switch (LAUNCHED) {
      case "root", "user" -> Optional.empty();
      case "" -> Optional.of(NOT_ENTERED);
      default -> Optional.of(LAUNCHED);
    };
  }

  /** The same obstacle for each fault that needs a disk. */
  static Map<FaultKind.Family, String> noDisks(String why) {
    Map<FaultKind.Family, String> obstacles = new EnumMap<>(FaultKind.Family.class);
    FaultKind.Family.GENERAL.stream()
        .filter(FaultKind.Family::needsDisk)
        .forEach(family -> obstacles.put(family, why));
    return obstacles;
  }

  @Override
  public List<String> members() {
    return members;
  }

  @Override
  public String where() {
    return "sandbox";
  }

  @Override
  public String startAdvice() {
    return "In the sandbox a node must listen on the address that it is given, accept callers from other addresses, and do without a route out. --cluster relays runs it on loopback.";
  }

  @Override
  public synchronized Map<FaultKind.Family, String> obstacles() {
    if (obstacles == null) {
      obstacles =
          FaultTrials.run(
              scratch ->
                  LocalTransport.machines(List.of("sandbox"), scratch, /* sandboxed= */ true),
              LocalTransport::connect,
              LAUNCHED.equals("root") ? Map.of() : noDisks("that needs root"));
    }
    return obstacles;
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    int subnet = CLUSTERS.getAndIncrement() % SUBNETS;
    String bridge = "seriatim" + subnet;
    Map<String, InetAddress> addresses = new LinkedHashMap<>();
    for (String member : members) {
      addresses.put(member, address(subnet, addresses.size() + 1));
    }
    Layout layout = new Layout(addresses, CLIENT_PORT, peerPorts);
    List<Machine> machines = LocalTransport.machines(members, folder, /* sandboxed= */ true);
    // A bridge with no hardware address of its own would change it as ports come and go.
    ip(
        "link add " + bridge + " address 02:5e:71:00:00:01 type bridge",
        "address add " + address(subnet, HARNESS_HOST).getHostAddress() + "/24 dev " + bridge,
        "link set " + bridge + " up");
    Closeable wiring = () -> ip("link delete " + bridge);
    return AgentCluster.build(
        machines,
        wiring,
        () -> {
          LocalTransport.connect(machines);
          Parallel.each(
              machines,
              machine -> {
                machine.claim();
                ip(
                    "link add %s%s master %s up type veth peer name eth0 netns %s"
                        .formatted(bridge, machine.id(), bridge, machine.pid()));
                machine.require(
                    "join",
                    machine.id(),
                    layout.address(machine.id()).getHostAddress(),
                    hostsFile(addresses));
                machine.prepareDisk(faults);
              });
          FaultRules rules =
              new FaultRules(
                  members.stream()
                      .collect(Collectors.toMap(id -> id, id -> List.of(layout.address(id)))),
                  Link.among(members).stream()
                      .collect(Collectors.toMap(link -> link, link -> "eth0")),
                  Set.of(),
                  Set.of());
          return new AgentCluster(
              machines.stream()
                  .map(machine -> layout.host(machine, () -> LocalTransport.JAVA))
                  .toList(),
              new KernelNetwork(machines, rules),
              wiring);
        });
  }

  private static InetAddress address(int subnet, int host) throws IOException {
    return InetAddress.getByAddress(new byte[] {10, (byte) 214, (byte) subnet, (byte) host});
  }

  private static String hostsFile(Map<String, InetAddress> addresses) {
    StringBuilder text = new StringBuilder("127.0.0.1 localhost");
    addresses.forEach(
        (id, address) -> text.append('\n').append(address.getHostAddress()).append(' ').append(id));
    return text.toString();
  }

  /** Changes the network of the harness's own namespace. */
  private static void ip(String... commands) throws IOException {
    ProcessBuilder ip =
        new ProcessBuilder(
            "sh",
            "-c",
            "PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin; printf '%s\\n' \"$0\" | ip -batch -",
            String.join("\n", commands));
    Output.of(ip, Duration.ofMinutes(1), "").orThrow("cannot set up the sandbox's network");
  }
}
