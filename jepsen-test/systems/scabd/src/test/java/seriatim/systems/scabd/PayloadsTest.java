package seriatim.systems.scabd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class PayloadsTest {
  @Test
  void everyValueComesBackAsItsNameAndAChangedOneDoesNot() {
    Payloads payloads = new Payloads(1, Payloads.VALUE_BYTES_MAX);
    Set<Integer> lengths = new TreeSet<>();
    for (int number = 1; number < 2000; number++) {
      String name = Integer.toString(number);
      String key = "r" + number % 7;
      byte[] value = payloads.value(key, name);
      lengths.add(value.length);
      assertThat(payloads.nameOfValue(key, value)).isEqualTo(name);
      assertThat(payloads.nameOfValue(key, Arrays.copyOf(value, value.length + 1)))
          .isNotEqualTo(name);
      if (value.length > 0) {
        value[value.length - 1] ^= (byte) 0x80;
        assertThat(payloads.nameOfValue(key, value)).isNotEqualTo(name);
      }
    }
    assertThat(lengths).contains(0, 1, 256, Payloads.VALUE_BYTES_MAX);
    assertThat(payloads.nameOfValue("never empty", new byte[0])).startsWith("damaged: 0 bytes");
  }

  @Test
  void registersHaveKeysOfTheirOwnWithinTheLimit() {
    for (int seed = 0; seed < 30; seed++) {
      Payloads payloads = new Payloads(seed, 300);
      Set<String> keys = new HashSet<>();
      for (int number = 0; number < 200; number++) {
        assertThat(keys.add(RespWire.text(payloads.key("marker-" + number)))).isTrue();
      }
      assertThat(keys.stream().map(String::length))
          .contains(0, Payloads.KEY_BYTES_MAX)
          .allMatch(length -> length <= Payloads.KEY_BYTES_MAX);
    }
  }
}
