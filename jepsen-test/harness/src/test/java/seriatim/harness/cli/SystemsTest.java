package seriatim.harness.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import seriatim.harness.api.Db;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;

class SystemsTest {
  private static final SystemUnderTest STORE =
      new SystemUnderTest() {
        @Override
        public String name() {
          return "store";
        }

        @Override
        public Map<String, String> options() {
          return Map.of("reads", "quorum", "sync", "always");
        }

        @Override
        public Db configure(Settings settings) {
          throw new UnsupportedOperationException();
        }
      };

  @Test
  void theLastValueThatIsSetReplacesTheDefault() {
    assertThat(Systems.options(STORE, List.of("reads=local", "reads=a=b c")))
        .isEqualTo(Map.of("reads", "a=b c", "sync", "always"));
  }

  @Test
  void aMistypedOptionIsRefused() {
    assertThatThrownBy(() -> Systems.options(STORE, List.of("raeds=local")))
        .hasMessageContaining("does not know 'raeds': store has only reads, sync");
    assertThatThrownBy(() -> Systems.options(STORE, List.of("reads")))
        .hasMessageContaining("takes NAME=VALUE");
  }
}
