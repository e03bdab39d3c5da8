package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files so long that a second thread takes their events. */
class LongFileTest {
  private static final int WRITES = 10_000;
  private static final String EDN = "{:process %d, :type :%s, :f :write, :value [:x %d]}";

  private static List<String> lines(String form, int writes) {
    List<String> lines = new ArrayList<>();
    for (int value = 0; value < writes; value++) {
      lines.add(form.formatted(value % 7, "invoke", value));
      lines.add(form.formatted(value % 7, "ok", value));
    }
    return lines;
  }

  private static History read(List<String> lines) throws IOException {
    byte[] bytes = (String.join("\n", lines) + "\n").getBytes(UTF_8);
    return History.reader().read(new ByteArrayInputStream(bytes), "file");
  }

  private static void assertWhole(History history, int writes) {
    assertThat(history.operations()).hasSize(writes);
    for (int value = 0; value < writes; value++) {
      Operation write = history.operations().get(value);
      assertThat(List.<Object>of(write.value(), write.process(), write.outcome(), write.line()))
          .containsExactly((long) value, value % 7L, Operation.Outcome.OK, 2 * value + 1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        EDN,
        "{\"client\": %d, \"kind\": \"%s\", \"op\": \"put\", \"k\": \"x\", \"val\": %d}",
        "%d\t:%s\t:write\t[:x %d]"
      })
  void everyFormIsReadWhole(String form) throws IOException {
    assertWhole(read(lines(form, WRITES)), WRITES);
  }

  @ParameterizedTest
  @ValueSource(ints = {4095, 4096, 4097, 4608, 6144, 6145})
  void noEventIsLostWhereverTheLastBatchEnds(int writes, @TempDir Path folder) throws IOException {
    assertWhole(History.read(Files.write(folder.resolve("h"), lines(EDN, writes))), writes);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1500, 9000})
  void theFirstFaultIsNamedWhicheverThreadMeetsIt(int gap) {
    String unpaired = EDN.formatted(99, "ok", 0);
    for (List<String> faults : List.of(List.of(unpaired, "}"), List.of("}", unpaired))) {
      List<String> lines = lines(EDN, WRITES);
      lines.add(10_000, faults.get(0));
      lines.add(10_000 + gap, faults.get(1));
      assertThatThrownBy(() -> read(lines))
          .isInstanceOf(MalformedHistoryException.class)
          .hasMessageStartingWith("file:10001: ");
    }
  }

  @Test
  void twoNamesForOneFieldAreStillRefused() {
    List<String> lines = lines(EDN, WRITES);
    lines.add("{:process 1, :type :invoke, :f :write, :k :x, :val 1, :v 2}");
    assertThatThrownBy(() -> read(lines)).hasMessageContaining("the value could be val or v");
  }

  @Test
  void warningsKeepTheOrderOfTheFile() throws IOException {
    List<String> lines = lines(EDN, WRITES);
    lines.add("{:remark 1}");
    lines.add("{:process 1, :type :inv");
    assertThat(read(lines).warnings())
        .containsExactly(
            "line 20001: entries with no :process are not checked",
            "line 20002, the last, is cut off and was dropped");
  }

  @Test
  void wordsThatEndAlikeAndValuesThatHashAlikeStayApart() throws IOException {
    List<String> values =
        List.of(
            ":a-long-ending",
            ":b-long-ending",
            "\"a-long-ending\"",
            "\"b-long-ending\"",
            "\"Aa\"",
            "\"BB\"",
            "0",
            "1",
            "4294967297",
            "\"0\"");
    String event = "{:process 0, :type :%s, :f :%s, :value %s}";
    for (String written : values) {
      for (String seen : values) {
        History history =
            read(
                List.of(
                    event.formatted("invoke", "write", written),
                    event.formatted("ok", "write", written),
                    event.formatted("invoke", "read", "nil"),
                    event.formatted("ok", "read", seen)));
        assertThat(Checker.of(Model.SEQUENTIAL).check(history).verdict())
            .as("%s read as %s", written, seen)
            .isEqualTo(written.equals(seen) ? Verdict.VALID : Verdict.INVALID);
      }
    }
  }
}
