package seriatim.harness.cluster.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import seriatim.harness.fault.Link;

class FaultRulesTest {
  private static final Link LINK = new Link("a", "b");

  /** Host a has two addresses. */
  private static FaultRules rules(String... harnessHosts) throws IOException {
    return new FaultRules(
        Map.of(
            "a",
            List.of(InetAddress.getByName("192.0.2.1"), InetAddress.getByName("2001:db8::1")),
            "b",
            List.of(InetAddress.getByName("192.0.2.2"))),
        Map.of(LINK, "eth1", LINK.reversed(), "eth0"),
        Set.of(harnessHosts),
        Set.of(22, 7400));
  }

  @Test
  void aCutCoversEveryAddressOfTheSenderOnAnyPort() throws IOException {
    assertThat(String.join(" ", rules().drop(List.of(LINK), 100)))
        .contains(
            "ip saddr 192.0.2.1 counter name struck drop",
            "ip6 saddr 2001:db8:0:0:0:0:0:1 counter name struck drop")
        .doesNotContain("port", "192.0.2.2");
  }

  @Test
  void aHarnessOnAMemberKeepsItsOwnTrafficAlone() throws IOException {
    assertThat(String.join(" ", rules("a").drop(List.of(LINK), 100)))
        .containsSubsequence(
            "192.0.2.1 tcp dport 22 return", "192.0.2.1 tcp dport 7400 return", "192.0.2.1 counter")
        .doesNotContain("sport");
    assertThat(String.join(" ", rules("a").drop(List.of(LINK.reversed()), 100)))
        .containsSubsequence("192.0.2.2 tcp sport 7400 return", "192.0.2.2 counter")
        .doesNotContain("dport");
    assertThat(rules("a").reset(List.of(LINK)))
        .last()
        .isEqualTo("( ( dst 192.0.2.2 and dport != :22 and dport != :7400 ) )");
  }

  @Test
  void aDelayIsOnThePeersDeviceAlone() throws IOException {
    assertThat(String.join(" ", rules("a").delay(List.of(LINK), Duration.ofMillis(40))))
        .containsSubsequence(
            "dev eth1 parent 5e71:4 netem limit 100000 delay 40ms",
            "match ip dst 192.0.2.2 match ip dport 7400 0xffff flowid 5e71:1",
            "match ip dst 192.0.2.2 flowid 5e71:4")
        .doesNotContain("eth0");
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
