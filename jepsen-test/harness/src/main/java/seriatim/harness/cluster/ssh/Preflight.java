package seriatim.harness.cluster.ssh;

import static seriatim.harness.cluster.agent.Output.oneLine;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.agent.FaultRules;
import seriatim.harness.cluster.agent.Layout;
import seriatim.harness.cluster.agent.Machine;
import seriatim.harness.cluster.agent.NoAgent;
import seriatim.harness.fault.Link;
import seriatim.harness.util.Parallel;

/**
 * Takes hold of the machines and sees that they are fit for a run. Each stage reports all its
 * problems on all hosts at once, with their cures, as a {@link UsageException}.
 */
final class Preflight {

  private final List<Machine> machines;
  private final List<SshTarget> targets;
  private final SshOptions options;
  private final Map<String, Facts> facts = new ConcurrentHashMap<>();

  /** Each machine has the target of the same index. */
  Preflight(List<Machine> machines, List<SshTarget> targets, SshOptions options) {
    this.targets = targets;
    this.machines = machines;
    this.options = options;
  }

  /** Connects, and sees that each host has what every run needs. It changes nothing there. */
  void connect() throws IOException {
    stage(this::connect);
    stage(this::requireOwnMachine);
  }

  /** Connects, locks and cleans. Nothing is cleaned unless every machine could be locked. */
  void takeHold() throws IOException {
    connect();
    stage(machine -> machine.lock().map(Preflight::busy).stream().toList());
    Parallel.each(machines, Machine::claim);
  }

  JavaSearch javaSearch() {
    return new JavaSearch(machines, machine -> facts(machine).packages());
  }

  /** Finds each node's address, and sees that its ports are free. */
  Layout layOut(int clientPort, List<String> peerPorts) throws IOException {
    Map<String, InetAddress> addresses = new ConcurrentHashMap<>();
    stage(machine -> chooseAddress(machine, addresses));
    Layout layout = new Layout(Map.copyOf(addresses), clientPort, peerPorts);
    stage(machine -> takenPorts(machine, layout));
    return layout;
  }

  /** Sees that the ports are within reach, and finds which traffic is between members. */
  FaultRules survey(Layout layout) throws IOException {
    Map<Link, Route> routes = new ConcurrentHashMap<>();
    stage(machine -> findRoutes(machine, layout, routes));
    new PortTrial(machines, layout, options.timeout()).run();
    Map<Link, String> devices = new HashMap<>();
    routes.forEach((link, route) -> devices.put(link, route.device()));
    Map<String, List<InetAddress>> addresses = new HashMap<>();
    Set<String> harnessHosts = new HashSet<>();
    Set<Integer> harnessPorts = new HashSet<>(Set.of(layout.clientPort()));
    for (Machine machine : machines) {
      Set<InetAddress> own = new LinkedHashSet<>(facts(machine).addresses());
      own.removeAll(addressesOfOthers(machine));
      own.add(layout.address(machine.id()));
      routes.forEach(
          (link, route) -> {
            if (link.from().equals(machine.id())) {
              own.add(route.source());
            }
          });
      addresses.put(machine.id(), List.copyOf(own));
      facts(machine).sshPort().ifPresent(harnessPorts::add);
      if (NetworkInterface.getByInetAddress(layout.address(machine.id())) != null
          || others(machine).stream()
              .anyMatch(other -> facts(other).sshSource().filter(own::contains).isPresent())) {
        harnessHosts.add(machine.id());
      }
    }
    return new FaultRules(addresses, devices, harnessHosts, harnessPorts);
  }

  /** Refuses to let a delay replace someone's traffic shaping. */
  void requireNoShaping(FaultRules rules) throws IOException {
    stage(
        machine -> {
          List<String> problems = new ArrayList<>();
          for (String device : rules.devicesOf(linksFrom(machine))) {
            String root = machine.require("run", "tc", "qdisc", "show", "dev", device, "root");
            if (root.lines().anyMatch(line -> line.matches("qdisc \\S+ (?!0:)\\S+ root.*"))) {
              problems.add(
                  "delay would replace the qdisc that is set on %s. Remove that, or leave delay out of --nemesis."
                      .formatted(device));
            }
          }
          return problems;
        });
  }

  private List<String> connect(Machine machine) throws IOException {
    Optional<NoAgent> failure = machine.connect();
    if (failure.isPresent()) {
      return List.of(LoginAdvice.of(failure.get()));
    }
    facts.put(machine.id(), new Facts(machine.require("facts").lines().toList()));
    return facts(machine).problems();
  }

  private List<String> requireOwnMachine(Machine machine) {
    return machines.subList(0, machines.indexOf(machine)).stream()
        .filter(other -> !facts(other).addresses().isEmpty())
        .filter(other -> facts(other).addresses().equals(facts(machine).addresses()))
        .map(
            other ->
                "it has the same addresses as %s. Each node needs a host of its own, on a network that they share."
                    .formatted(other.label()))
        .limit(1)
        .toList();
  }

  private static String busy(String owner) {
    return "another run is in progress"
        + (owner.isEmpty() ? "" : " (" + oneLine(owner) + ")")
        + ". Wait for it, or stop it.";
  }

  private List<String> chooseAddress(Machine machine, Map<String, InetAddress> chosen)
      throws IOException {
    List<InetAddress> all = facts(machine).addresses();
    List<InetAddress> ofOthers = addressesOfOthers(machine);
    Optional<InetAddress> given = target(machine).address();
    List<InetAddress> candidates =
        given.isPresent()
            ? given.filter(all::contains).stream().toList()
            : facts(machine)
                .candidates(
                    ofOthers, machine.hasPowerSwitch() || options.isForwarded(target(machine)));
    if (candidates.size() == 1) {
      chosen.put(machine.id(), candidates.get(0));
      return List.of();
    }
    return List.of(
        "%s. It has: %s. Name the one for peers and clients, as in --nodes %s=ADDRESS."
            .formatted(
                given
                    .map(address -> address.getHostAddress() + " is not its address")
                    .orElse("no one address is clearly its own"),
                all.stream().map(InetAddress::getHostAddress).collect(Collectors.joining(", ")),
                target(machine).destination()));
  }

  private static List<String> takenPorts(Machine machine, Layout layout) throws IOException {
    String filter = "sport >= :" + layout.clientPort() + " and sport <= :" + layout.lastPort();
    return machine
        .require("sudo", "ss", "-Hltnp", filter)
        .lines()
        .filter(line -> line.startsWith("LISTEN"))
        .map(line -> line.split("\\s+", 6))
        .map(
            columns ->
                "port %s is taken%s. Stop what listens there, or choose another --base-port."
                    .formatted(
                        columns[3].substring(columns[3].lastIndexOf(':') + 1),
                        columns.length > 5 && !columns[5].isBlank()
                            ? " by " + columns[5].strip().replace("users:", "")
                            : ""))
        .distinct()
        .toList();
  }

  private List<String> findRoutes(Machine machine, Layout layout, Map<Link, Route> routes)
      throws IOException {
    List<String> problems = new ArrayList<>();
    for (Link link : linksFrom(machine)) {
      String peer = layout.address(link.to()).getHostAddress();
      Route.parse(machine.call("run", "ip", "route", "get", peer).text())
          .ifPresentOrElse(
              route -> routes.put(link, route),
              () ->
                  problems.add(
                      "it has no route to %s at %s. Add one, or name another address, as in --nodes HOST=ADDRESS."
                          .formatted(link.to(), peer)));
    }
    return problems;
  }

  private List<Link> linksFrom(Machine machine) {
    return others(machine).stream().map(other -> new Link(machine.id(), other.id())).toList();
  }

  private List<Machine> others(Machine machine) {
    return machines.stream().filter(other -> !other.id().equals(machine.id())).toList();
  }

  private List<InetAddress> addressesOfOthers(Machine machine) {
    return others(machine).stream().flatMap(other -> facts(other).addresses().stream()).toList();
  }

  private SshTarget target(Machine machine) {
    return targets.get(machines.indexOf(machine));
  }

  private void stage(Parallel.Task<Machine, List<String>> check) throws IOException {
    stage(machines, check);
  }

  /** Runs a check on all machines at once, and refuses the run if it returns any problem. */
  static void stage(List<Machine> machines, Parallel.Task<Machine, List<String>> check)
      throws IOException {
    List<List<String>> found = Parallel.map(machines, check);
    StringBuilder report = new StringBuilder();
    for (int i = 0; i < machines.size(); i++) {
      for (String problem : found.get(i)) {
        report.append("\n  ").append(machines.get(i).label()).append(": ").append(problem);
      }
    }
    if (!report.isEmpty()) {
      throw new UsageException("the hosts are not ready:" + report);
    }
  }

  private Facts facts(Machine machine) {
    return Objects.requireNonNull(facts.get(machine.id()));
  }
}
