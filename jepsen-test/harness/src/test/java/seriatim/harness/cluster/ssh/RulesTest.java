package seriatim.harness.cluster.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import seriatim.harness.fault.Link;

class RulesTest {
  private static final Link LINK = new Link("a", "b");

  /** Host a listens on one address and dials from another. */
  private final Rules rules =
      new Rules(
          new Layout(
              Map.of("a", address("192.0.2.1"), "b", address("192.0.2.2")),
              7400,
              List.of("quorum", "election")),
          Map.of(
              LINK,
              Route.parse("192.0.2.2 dev eth1 src 192.0.2.9 uid 1000\n cache").orElseThrow(),
              LINK.reversed(),
              Route.parse("192.0.2.1 dev eth0 src 192.0.2.2 uid 0").orElseThrow()));

  private static InetAddress address(String text) {
    return SshTargets.literal(text).orElseThrow();
  }

  @Test
  void aCutCoversEverySourceAndPeerPortButNotTheClients() {
    assertThat(String.join(" ", rules.drop(List.of(LINK), 100)))
        .contains(
            "ip saddr 192.0.2.1 meta l4proto { tcp, udp } th sport { 7401, 7402 } counter",
            "ip saddr 192.0.2.9 meta l4proto { tcp, udp } th dport { 7401, 7402 } counter")
        .doesNotContain("7400", "192.0.2.2");
  }

  @Test
  void aDelayIsOnThePeersDeviceAndPortsAlone() {
    assertThat(String.join(" ", rules.delay(List.of(LINK), Duration.ofMillis(40))))
        .contains(
            "dev eth1 parent 5e71:4 netem limit 100000 delay 40ms",
            "match ip dst 192.0.2.2 match ip dport 7402 0xffff flowid 5e71:4")
        .doesNotContain("7400", "eth0");
  }

  @Test
  void countersOfNftAndTcAddUp() {
    String listing =
        """
        table inet seriatim {
          counter struck {
            packets 12 bytes 3400
          }
        }
        qdisc netem 8001: dev eth1 parent 5e71:4 limit 100000 delay 40ms
         Sent 9000 bytes 30 pkt (dropped 0, overlimits 0 requeues 0)
        """;
    assertThat(Machine.packets(listing)).isEqualTo(42);
  }
}
