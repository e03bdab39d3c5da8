package seriatim.harness.cluster.ssh;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
import seriatim.harness.cluster.agent.PowerSwitch;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;

/** Makes clusters with one node on each of some hosts. */
public final class SshProvider implements ClusterProvider {
  private final List<SshTarget> targets;
  private final SshOptions options;
  private final int basePort;
  private final Map<String, PowerSwitch> switches;
  private @Nullable Map<FaultKind.Family, String> obstacles;

  /**
   * Touches no host yet.
   *
   * @param basePort the clients' port; the peer ports follow it
   * @param switches by node id, for hosts that are VMs
   */
  public SshProvider(
      List<SshTarget> targets,
      SshOptions options,
      int basePort,
      Map<String, PowerSwitch> switches) {
    this.targets = targets;
    this.options = options;
    this.basePort = basePort;
    this.switches = switches;
  }

  public SshOptions options() {
    return options;
  }

  public Map<String, PowerSwitch> switches() {
    return switches;
  }

  @Override
  public List<String> members() {
    return targets.stream().map(SshTarget::id).toList();
  }

  @Override
  public String where() {
    return "SSH hosts " + targets.stream().map(SshTarget::label).collect(Collectors.joining(", "));
  }

  @Override
  public synchronized Map<FaultKind.Family, String> obstacles() {
    if (obstacles == null) {
      obstacles =
          FaultTrials.run(
              this::machines,
              machines -> new Preflight(machines, targets, options).connect(),
              Map.of());
    }
    return obstacles;
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    List<Machine> machines = machines(folder);
    return AgentCluster.build(
        machines,
        () -> {},
        () -> {
          Preflight preflight = new Preflight(machines, targets, options);
          preflight.takeHold();
          Layout layout = preflight.layOut(basePort, peerPorts);
          FaultRules rules = preflight.survey(layout);
          if (faults.contains(FaultKind.DELAY)) {
            preflight.requireNoShaping(rules);
          }
          Parallel.each(machines, machine -> machine.prepareDisk(faults));
          if (options.leaveRunning()) {
            Parallel.each(machines, Machine::prepareToLeave);
          }
          JavaSearch java = preflight.javaSearch();
          return new AgentCluster(
              machines.stream()
                  .map(machine -> layout.host(machine, () -> java.on(machine)))
                  .toList(),
              new KernelNetwork(machines, rules),
              () -> {});
        });
  }

  private List<Machine> machines(RunFolder folder) {
    String owner =
        "started by %s at %s, as process %s"
            .formatted(
                System.getProperty("user.name"), Instant.now(), ProcessHandle.current().pid());
    return targets.stream()
        .map(
            target ->
                new Machine(
                    target.id(),
                    new SshTransport(target, options),
                    folder.nodeLog(target.id()),
                    owner,
                    Optional.ofNullable(switches.get(target.id()))))
        .toList();
  }
}
