package seriatim.node.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
  @ParameterizedTest
  @CsvSource({
    "7000,         127.0.0.1, 127.0.0.1:7000",
    "db1:65535,    db1,       db1:65535",
    "[fd00::1]:80, fd00::1,   [fd00::1]:80"
  })
  void anAddressIsWrittenAsItIsRead(String text, String host, String written) {
    assertThat(Addresses.parse(text).getHostString()).isEqualTo(host);
    assertThat(Addresses.format(Addresses.parse(text))).isEqualTo(written);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "db1", "db1:65536", "fd00::1:80", "two words:80"})
  void anythingElseIsRefused(String text) {
    assertThatThrownBy(() -> Addresses.parse(text)).hasMessageStartingWith("bad address");
  }
}
