package seriatim.harness.cluster.ssh;

import static seriatim.harness.cluster.agent.Output.oneLine;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.Socket;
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
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.fault.Link;
import seriatim.harness.util.Parallel;

/**
 * Takes hold of the machines and sees that they are fit for a run. Each stage reports all its
 * problems on all hosts at once, with their cures, as a {@link UsageException}.
 */
final class Preflight {

  private static final int TIMED_OUT = 124;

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

  String java(Machine machine) {
    return facts(machine).java().orElseThrow();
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
    Optional<String> failure = machine.connect();
    if (failure.isPresent()) {
      return List.of(explain(failure.get()));
    }
    facts.put(machine.id(), new Facts(machine.require("facts").lines().toList()));
    return facts(machine).problems();
  }

  /** The cause and the cure of a failure to connect, from what {@code ssh} said. */
  static String explain(String said) {
    String quoted = " (" + oneLine(said.lines().reduce("", (earlier, last) -> last)) + "). ";
    if (said.contains("Host key verification failed")) {
      return "its host key is unknown or has changed"
          + quoted
          + "Connect once with ssh, and check and accept the key.";
    }
    if (said.contains("Permission denied (") || said.contains("Too many authentication failures")) {
      return "the key was refused ("
          + oneLine(said.replaceAll("(?m)^@.*", ""))
          + "). Check --username and --ssh-private-key; a key with a passphrase needs ssh-add.";
    }
    if (said.contains("bad configuration options") || said.contains("Bad owner or permissions")) {
      return "ssh rejects its config (" + oneLine(said) + "). Correct that file.";
    }
    if (said.matches("(?s).*\\b(bash|ssh): (command )?not found.*")) {
      return "a program is missing" + quoted + "Hosts need bash, and this machine needs ssh.";
    }
    return "unreachable over SSH"
        + quoted
        + "Check the name, that the host is up and runs sshd, and --ssh-config.";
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

  /** Nothing listens yet, so a refusal shows that packets get there and back. */
  private List<String> findRoutes(Machine machine, Layout layout, Map<Link, Route> routes)
      throws IOException {
    List<String> problems = new ArrayList<>();
    String cure =
        " Open ports %s to %s in the firewall, or name another address, as in --nodes HOST=ADDRESS."
            .formatted(layout.clientPort(), layout.lastPort());
    long waitSeconds = Math.max(1, options.timeout().toSeconds() / 6);
    try (Socket socket = new Socket()) {
      socket.connect(layout.client(machine.id()), (int) Math.min(waitSeconds, 600) * 1000);
    } catch (IOException e) {
      if (!(e instanceof ConnectException)) {
        problems.add(
            "clients on this machine cannot reach it at %s (%s).%s"
                .formatted(layout.address(machine.id()).getHostAddress(), e.getMessage(), cure));
      }
    }
    for (Link link : linksFrom(machine)) {
      String peer = layout.address(link.to()).getHostAddress();
      Optional<Route> route = Route.parse(machine.call("run", "ip", "route", "get", peer).text());
      route.ifPresent(found -> routes.put(link, found));
      if (route.isEmpty() || !answers(machine, peer, layout.lastPort(), waitSeconds)) {
        problems.add("it cannot reach " + link.to() + " at " + peer + "." + cure);
      }
    }
    return problems;
  }

  private static boolean answers(Machine machine, String address, int port, long waitSeconds)
      throws IOException {
    Output dial =
        machine.call(
            "run",
            "timeout",
            Long.toString(waitSeconds),
            "bash",
            "-c",
            ": </dev/tcp/\"$0\"/\"$1\"",
            address,
            Integer.toString(port));
    return dial.status() != TIMED_OUT && (dial.ok() || dial.text().contains("refused"));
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
