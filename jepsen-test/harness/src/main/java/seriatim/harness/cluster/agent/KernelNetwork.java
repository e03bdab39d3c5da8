package seriatim.harness.cluster.agent;

import java.io.IOException;
import java.net.DatagramSocket;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import seriatim.harness.api.Node;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.fault.Link;
import seriatim.harness.util.Parallel;

/** Faults made by the machines' kernels, and counted by them. */
public final class KernelNetwork implements NetworkFaults {
  private final List<Machine> machines;
  private final FaultRules asSurveyed;
  private volatile FaultRules rules;
  private final Collection<Link> all;
  private final AtomicLong connectionsReset = new AtomicLong();

  public KernelNetwork(List<Machine> machines, FaultRules rules) {
    this.machines = machines;
    this.rules = rules;
    this.asSurveyed = rules;
    this.all = rules.devices().keySet();
  }

  @Override
  public Optional<Gap> gap(Link link) {
    return rules.harnessHosts().contains(link.from())
        ? Optional.of(
            new Gap(
                rules.harnessPorts()::contains,
                "The harness's own traffic comes from "
                    + link.from()
                    + ", so faults spare the clients' port there. Run the harness on a machine that is no member."))
        : Optional.empty();
  }

  @Override
  public void cut(Collection<Link> links) throws IOException {
    impair(links, Link::to, own -> rules.drop(own, 100));
  }

  @Override
  public void lose(int percent) throws IOException {
    impair(all, Link::to, own -> rules.drop(own, percent));
  }

  @Override
  public void delay(Duration delay) throws IOException {
    impair(all, Link::from, own -> rules.delay(own, delay));
  }

  @Override
  public void reset() throws IOException {
    Parallel.each(
        machines,
        machine -> {
          List<Link> own = at(machine, all, Link::from);
          if (!own.isEmpty()) {
            String closed = machine.requireIfOn(rules.reset(own));
            connectionsReset.addAndGet(closed.lines().filter(l -> l.startsWith("ESTAB")).count());
          }
        });
  }

  @Override
  public long heal() throws IOException {
    return connectionsReset.getAndSet(0)
        + Parallel.map(machines, Machine::heal).stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public void spareClients(Node node, OptionalInt port) {
    if (port.isEmpty() && !rules.harnessHosts().isEmpty()) {
      throw new UsageException(
          "the harness's own traffic comes from "
              + String.join(" and ", new TreeSet<>(rules.harnessHosts()))
              + ", so a network fault would cut the clients off too. Run the harness on a machine that is no member, or give the clients' TCP port as `port` in system.toml.");
    }
    Set<Integer> ports = sshPorts(node);
    port.ifPresent(ports::add);
    rules = new FaultRules(rules.addresses(), rules.devices(), rules.harnessHosts(), ports);
  }

  @Override
  public long clientPacketsTo(List<Node> nodes, Runnable meanwhile) throws IOException {
    if (nodes.isEmpty() || !rules.harnessHosts().isEmpty()) {
      return 0;
    }
    Parallel.each(
        nodes,
        node -> {
          // Connecting a datagram socket sends nothing. It only chooses the route.
          try (DatagramSocket route = new DatagramSocket()) {
            route.connect(node.clientAddress());
            for (Machine machine : machines) {
              if (machine.id().equals(node.id())) {
                machine.impair(FaultRules.count(route.getLocalAddress(), sshPorts(node)));
              }
            }
          }
        });
    meanwhile.run();
    return heal();
  }

  private Set<Integer> sshPorts(Node node) {
    Set<Integer> ports = new TreeSet<>(asSurveyed.harnessPorts());
    ports.remove(node.clientAddress().getPort());
    return ports;
  }

  private void impair(
      Collection<Link> links,
      Function<Link, String> end,
      Function<List<Link>, List<String>> request)
      throws IOException {
    Parallel.each(
        machines,
        machine -> {
          List<Link> own = at(machine, links, end);
          if (!own.isEmpty()) {
            machine.impair(request.apply(own));
          }
        });
  }

  private static List<Link> at(
      Machine machine, Collection<Link> links, Function<Link, String> end) {
    return links.stream().filter(link -> end.apply(link).equals(machine.id())).toList();
  }
}
