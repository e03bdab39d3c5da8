package seriatim.checker.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import seriatim.checker.Verdict;

class EdnTest {
  private static final String AWKWARD = "\"\\\n\t" + (char) 0x200b;

  @Test
  void printsDataAsARunStoresIt() {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("valid?", Arrays.asList(true, null, 1.5, Verdict.VALID, Set.of(1)));
    data.put("Not a keyword", Map.of("text", AWKWARD));
    assertThat(Edn.document(data))
        .isEqualTo(
            "{:valid? [true nil 1.5 :valid [1]],\n \"Not a keyword\" {:text \"\\\"\\\\\\n\\u0009"
                + (char) 0x200b
                + "\"}}\n");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Edn.append(new StringBuilder(), new Object()));
  }

  @Test
  void printsAHistorysValuesSoThatTheyReadBackTheSame() {
    Object value = Map.of("text", Set.of(AWKWARD));
    assertThat(Edn.line(Map.of("value", value)))
        .isEqualTo("{:value {\"text\" #{\"\\\"\\\\\\n\\t\\u200b\"}}}\n");
    assertThat(Edn.parse(Edn.print(value))).isEqualTo(value);
  }
}
