package seriatim.harness.cluster.ssh;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import seriatim.harness.fault.Link;

/**
 * Writes the agent's requests for network faults. Each matches only packets that are between two
 * members and to or from a peer port, so SSH and clients pass even when they come from a member.
 *
 * @param routes for every link
 */
record Rules(Layout layout, Map<Link, Route> routes) {
  /** The handle by which {@code agent.sh} knows our root qdisc. */
  private static final String QDISC = "5e71:";

  /** Drops, where they arrive, this share of the packets on links that all lead to one host. */
  List<String> drop(Collection<Link> links, int percent) {
    String chance = percent < 100 ? " numgen random mod 100 < " + percent : "";
    StringBuilder rules = new StringBuilder();
    for (Link link : links) {
      for (InetAddress source : sources(link)) {
        for (String end : List.of("sport", "dport")) {
          rules.append(
              " %s saddr %s meta l4proto { tcp, udp } th %s { %s }%s counter name struck drop;"
                  .formatted(
                      family(source),
                      source.getHostAddress(),
                      end,
                      String.join(", ", ports()),
                      chance));
        }
      }
    }
    return List.of(
        "sudo",
        "nft",
        "table inet seriatim { counter struck { }; chain faults {"
            + " type filter hook input priority -10; policy accept;"
            + rules
            + " }; }");
  }

  /** Holds back the packets on links that all start at one host, in a fourth band of their own. */
  List<String> delay(Collection<Link> links, Duration delay) {
    List<String> lines = new ArrayList<>();
    for (String device : devices(links)) {
      lines.add("qdisc add dev " + device + " root handle " + QDISC + " prio bands 4");
      lines.add(
          "qdisc add dev %s parent %s4 netem limit 100000 delay %sms"
              .formatted(device, QDISC, delay.toMillis()));
    }
    for (Link link : links) {
      for (InetAddress peer : sources(link.reversed())) {
        String protocol = peer instanceof Inet4Address ? "ip prio 1" : "ipv6 prio 2";
        for (String port : ports()) {
          for (String end : List.of("sport", "dport")) {
            lines.add(
                "filter add dev %s parent %s protocol %s u32 match %s dst %s match %s %s %s 0xffff flowid %s4"
                    .formatted(
                        route(link).device(),
                        QDISC,
                        protocol,
                        family(peer),
                        peer.getHostAddress(),
                        family(peer),
                        end,
                        port,
                        QDISC));
          }
        }
      }
    }
    return List.of("tc", String.join("\n", lines));
  }

  /** Resets the connections on links that all start at one host, and prints a line for each. */
  List<String> reset(Collection<Link> links) {
    String peers =
        links.stream()
            .flatMap(link -> sources(link.reversed()).stream())
            .map(
                peer ->
                    "dst "
                        + (peer instanceof Inet4Address ? "%s" : "[%s]")
                            .formatted(peer.getHostAddress()))
            .collect(Collectors.joining(" or "));
    String ports =
        ports().stream()
            .map(port -> "sport = :" + port + " or dport = :" + port)
            .collect(Collectors.joining(" or "));
    return List.of(
        "sudo", "ss", "-KHtn", "state", "connected", "( " + peers + " ) and ( " + ports + " )");
  }

  List<String> devices(Collection<Link> links) {
    return links.stream().map(link -> route(link).device()).distinct().toList();
  }

  /** A node answers from the address that it listens on, and dials from the one its route picks. */
  private List<InetAddress> sources(Link link) {
    return Stream.of(layout.address(link.from()), route(link).source()).distinct().toList();
  }

  private Route route(Link link) {
    return Objects.requireNonNull(routes.get(link), "no such link");
  }

  private List<String> ports() {
    return IntStream.rangeClosed(layout.firstPeerPort(), layout.lastPort())
        .mapToObj(Integer::toString)
        .toList();
  }

  private static String family(InetAddress address) {
    return address instanceof Inet4Address ? "ip" : "ip6";
  }
}
