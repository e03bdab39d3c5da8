package seriatim.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a cluster, a key and a request may be. */
class LimitsTest {
  private static Cluster of(int size) {
    return new Cluster(
        "c", Algorithm.ABD, IntStream.range(0, size).mapToObj("n%d"::formatted).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "two words", "a,b", "né"})
  void aNameThatTheLogCouldNotHoldIsRefused(String name) {
    assertThatThrownBy(() -> new Cluster(name, Algorithm.ABD, List.of("a")))
        .hasMessageStartingWith("bad cluster name '" + name + "'");
    assertThatThrownBy(() -> new Cluster("c", Algorithm.ABD, List.of("a", name)))
        .hasMessageStartingWith("bad member id '" + name + "'");
  }

  @Test
  void aClusterHasUpTo31Members() {
    assertThat(of(31).size()).isEqualTo(31);
    assertThatThrownBy(() -> of(32)).hasMessage("a cluster has 1 to 31 members");
  }

  @Test
  void keysThatShareAHashCodeStillDifferAndHaveAnOrder() {
    assertThat(Key.of("Aa")).hasSameHashCodeAs(Key.of("BB")).isNotEqualTo(Key.of("BB"));
    assertThat(Key.of("Aa")).isLessThan(Key.of("BB"));
  }

  @Test
  void aRequestNamesTheLimitThatItPasses() {
    Key longest = new Key(new byte[1024]);
    assertThat(new Request(longest, new byte[1 << 20], 0).defect()).isNull();
    assertThat(new Request(new Key(new byte[1025]), null, 0).defect())
        .isEqualTo("the key is longer than 1024 bytes");
    assertThat(new Request(longest, new byte[(1 << 20) + 1], 0).defect())
        .isEqualTo("the value is longer than 1048576 bytes");
  }
}
