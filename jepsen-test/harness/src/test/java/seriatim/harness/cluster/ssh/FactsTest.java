package seriatim.harness.cluster.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FactsTest {
  private static Facts facts(String... lines) {
    return new Facts(List.of(lines));
  }

  private static List<InetAddress> addresses(String... texts) {
    return Stream.of(texts).map(text -> SshTargets.literal(text).orElseThrow()).toList();
  }

  @Test
  void theAddressAtWhichSshArrivedIsBestUnlessItIsForManagement() {
    Facts host =
        facts(
            "connection 192.0.2.1 50000 192.0.2.11 22",
            "address 198.51.100.11",
            "address 2001:db8::11",
            "address 192.0.2.11");
    assertThat(host.candidates(List.of(), false)).isEqualTo(addresses("192.0.2.11"));
    assertThat(host.candidates(List.of(), true)).isEqualTo(addresses("198.51.100.11"));
  }

  @Test
  void underVirtualBoxThePrivateNetworkIsChosen() {
    Facts vm =
        facts(
            "connection 10.0.2.2 50000 10.0.2.15 22", "address 10.0.2.15", "address 192.168.56.11");
    assertThat(vm.candidates(addresses("10.0.2.15", "192.168.56.12"), false))
        .isEqualTo(addresses("192.168.56.11"));
    assertThat(vm.candidates(List.of(), true)).isEqualTo(addresses("192.168.56.11"));
  }

  @Test
  void aManagementAddressServesIfThereIsNoOther() {
    Facts vm = facts("connection 192.0.2.1 50000 192.0.2.11 22", "address 192.0.2.11");
    assertThat(vm.candidates(List.of(), true)).isEqualTo(addresses("192.0.2.11"));
  }

  @Test
  void thereIsNoGuessBetweenEquals() {
    Facts host =
        facts("connection ::1 50000 ::1 22", "address 192.0.2.11", "address 198.51.100.11");
    assertThat(host.candidates(List.of(), true)).hasSize(2);
  }

  @Test
  void theFirstJavaThatIsNewEnoughIsUsed() {
    String old =
        "java version \"1.8.0_402\"\t/usr/bin/java\nopenjdk version \"11.0.2\"\t/opt/java\n";
    assertThat(JavaSearch.firstNewEnough(old)).isEmpty();
    assertThat(
            JavaSearch.firstNewEnough(old + "openjdk version \"21-ea\" 2023-09-19\t/my jdk/java"))
        .contains("/my jdk/java");
  }

  @ParameterizedTest
  @CsvSource({
    "debian, '', 11, apt-get install openjdk-17-jre-headless",
    "debian, '', 13, apt-get install default-jre-headless",
    "linuxmint, ubuntu debian, 21, apt-get install openjdk-21-jre-headless",
    "rocky, rhel centos fedora, 9.4, dnf install java-21-openjdk-headless",
    "homemade, '', 1, package manager."
  })
  void theJavaThatIsSuggestedFitsTheHost(String id, String like, String version, String cure) {
    Facts host = facts("os-ID " + id, "os-ID_LIKE " + like, "os-VERSION_ID " + version);
    assertThat(host.packages().installJava()).endsWith(cure);
  }
}
