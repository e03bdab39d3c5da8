package seriatim.harness.cluster.agent;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import seriatim.harness.fault.Link;

/**
 * Writes the agent's requests for network faults. Each matches all traffic between two members, on
 * any port. Only where the harness's own traffic comes from a member are its ports spared.
 *
 * @param addresses by member, all that it may send from
 * @param devices for every link, the device that its packets leave by
 * @param harnessHosts the members that the harness runs on, or that SSH passes through
 * @param harnessPorts the TCP ports that the harness connects to
 */
public record FaultRules(
    Map<String, List<InetAddress>> addresses,
    Map<Link, String> devices,
    Set<String> harnessHosts,
    Set<Integer> harnessPorts) {
  /** The handle by which {@code network.sh} knows our root qdisc. */
  private static final String QDISC = "5e71:";

  /** A port at the source ("sport") or the destination ("dport") of the harness's packets. */
  private record Spared(String end, int port) {}

  /** Drops, where they arrive, this share of the packets on links that all lead to one machine. */
  List<String> drop(Collection<Link> links, int percent) {
    String chance = percent < 100 ? " numgen random mod 100 < " + percent : "";
    StringBuilder rules = new StringBuilder();
    for (Link link : links) {
      for (InetAddress source : of(link.from())) {
        String from = " " + family(source) + " saddr " + source.getHostAddress();
        spared(link)
            .forEach(
                own -> rules.append("%s tcp %s %s return;".formatted(from, own.end(), own.port())));
        rules.append(from).append(chance).append(" counter name struck drop;");
      }
    }
    return onInput(rules.toString());
  }

  /**
   * Counts, and lets pass, the packets with data that come from one address to all but these TCP
   * ports.
   */
  static List<String> count(InetAddress source, Set<Integer> ignoredPorts) {
    String from = " " + family(source) + " saddr " + source.getHostAddress();
    return onInput(
        ignoredPorts.stream()
                .map(port -> " tcp dport " + port + " return;")
                .collect(Collectors.joining())
            + from
            + " tcp flags & psh == psh counter name struck;"
            + from
            + " meta l4proto udp counter name struck;");
  }

  private static List<String> onInput(String rules) {
    return List.of(
        "sudo",
        "nft",
        "table inet seriatim { counter struck { }; chain faults {"
            + " type filter hook input priority -10; policy accept;"
            + rules
            + " }; }");
  }

  /**
   * Holds back the packets on links that all start at one machine, in a fourth band of their own.
   */
  List<String> delay(Collection<Link> links, Duration delay) {
    List<String> lines = new ArrayList<>();
    for (String device : devicesOf(links)) {
      lines.add("qdisc add dev " + device + " root handle " + QDISC + " prio bands 4");
      lines.add(
          "qdisc add dev %s parent %s4 netem limit 100000 delay %sms"
              .formatted(device, QDISC, delay.toMillis()));
    }
    for (Link link : links) {
      for (InetAddress peer : of(link.to())) {
        // Of the filters that share a priority, the first to match decides.
        String filter =
            "filter add dev %s parent %s protocol %s u32 match %s dst %s"
                .formatted(
                    devices.get(link),
                    QDISC,
                    peer instanceof Inet4Address ? "ip prio 1" : "ipv6 prio 2",
                    family(peer),
                    peer.getHostAddress());
        spared(link)
            .forEach(
                own ->
                    lines.add(
                        "%s match %s %s %s 0xffff flowid %s1"
                            .formatted(filter, family(peer), own.end(), own.port(), QDISC)));
        lines.add(filter + " flowid " + QDISC + "4");
      }
    }
    return List.of("tc", String.join("\n", lines));
  }

  /** Resets the connections on links that all start at one machine, and prints a line for each. */
  List<String> reset(Collection<Link> links) {
    List<String> filters = new ArrayList<>();
    for (Link link : links) {
      String but =
          spared(link).stream()
              .map(own -> " and " + own.end() + " != :" + own.port())
              .collect(Collectors.joining());
      for (InetAddress peer : of(link.to())) {
        String host = peer.getHostAddress();
        filters.add(
            "( dst " + (peer instanceof Inet4Address ? host : "[" + host + "]") + but + " )");
      }
    }
    return List.of(
        "sudo", "ss", "-KHtn", "state", "connected", "( " + String.join(" or ", filters) + " )");
  }

  public List<String> devicesOf(Collection<Link> links) {
    return links.stream().map(devices::get).distinct().toList();
  }

  private List<Spared> spared(Link link) {
    List<Spared> spared = new ArrayList<>();
    for (int port : new TreeSet<>(harnessPorts)) {
      if (harnessHosts.contains(link.from())) {
        spared.add(new Spared("dport", port));
      }
      if (harnessHosts.contains(link.to())) {
        spared.add(new Spared("sport", port));
      }
    }
    return spared;
  }

  private List<InetAddress> of(String member) {
    return Objects.requireNonNull(addresses.get(member), "no such member");
  }

  private static String family(InetAddress address) {
    return address instanceof Inet4Address ? "ip" : "ip6";
  }
}
