package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static seriatim.checker.Histories.parse;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One history in every form that people have. */
class FormsTest {
  static final String EDN =
      """
      {:type :invoke, :process 0, :f :write, :value ["é" 1]}
      {:type :info, :process :nemesis, :f :start, :value nil}
      {:type :invoke, :process 1, :f :cas, :value ["é" [1 2]]}
      {:type :ok, :process 0, :f :write, :value ["é" 1]}
      {:type :info, :process 1, :f :cas, :value :timed-out}
      {:type :invoke, :process 0, :f :read, :value nil}
      {:type :ok, :process 0, :f :read, :value ["é" 2]}
      """;

  static final String JSON_LINES =
      """
      {"type":"invoke","process":0,"f":"write","value":["é",1]}
      {"type":"info","process":"nemesis","f":"start","value":null}
      {"type":"invoke","process":1,"f":"cas","value":["\\u00e9",[1,2]]}
      {"type":"ok","process":0,"f":"write","value":["é",1.0]}
      {"type":"info","process":1,"f":"cas","value":"timed-out","x":{"type":true}}
      {"type":"invoke","process":0,"f":"read","value":null}
      {"type":"ok","process":0,"f":"read","value":["é",2]}
      """;

  static final String TEXT =
      """
      0\t:invoke\t:write\t["é" 1]
      :nemesis\t:info\t:start\tCut off {:n1 #{
      1\t:invoke\t:cas\t["é" [1 2]]
      0\t:ok\t:write\t["é" 1]
      1   :info   :cas    :timed-out\tindeterminate: no reply (
      0\t:invoke\t:read\tnil
      0\t:ok\t:read\t["é" 2]
      """;

  private static final List<String> MEANING =
      List.of("0 0 write \"é\" = 1 OK", "2 1 cas \"é\" from 1 to 2 INFO", "5 0 read \"é\" = 2 OK");

  static Stream<String> forms() {
    String exception =
        ":exception {:via [{:type java.io.IOException, :at #object[Frame 0x1f \"a } \\\" b\"]}],"
            + " :process 9, :when #inst \"2020\", :odd (#{\\a \\]} 1/2 ##NaN #\"\\d\" #<X y> #'a/b)},"
            + " :f #_ :read";
    return Stream.of(
        EDN,
        "[" + EDN + "]",
        "; heading\n(" + EDN.replace("\n", " ; }\n") + ")",
        EDN.replace(", ", "\n  "),
        EDN.replace("\n", ""),
        EDN.replace("{:type", "#jepsen.history.Op{:type"),
        EDN.replace(":f ", exception + " "),
        "#_{:type :ok}\n" + EDN.replace(" 1]", " 1N]"),
        EDN.replace(":write, :value [\"é\" 1]", ":txn, :value [[:w \"é\" 1]]"),
        EDN.replace(":write, :value [\"é\" 1]", ":write, :value [[:w \"é\" 1]]"),
        EDN.replace("[\"é\" [1 2]]", "[\"é\" 1 2]")
            .replace(":write", ":put")
            .replace(":read", ":GET"),
        EDN.replace(":process", ":client-id").replace(":f ", ":op ").replace(":nemesis", "7"),
        EDN.replaceAll(
            "\\{:type (\\S+), :process (\\S+), :f (\\S+), :value (.*)}", "[$2 $1 $3 $4]"),
        "["
            + EDN.replaceAll(
                "\\{:type (\\S+), :process (\\S+), :f (\\S+), :value (.*)}", "[$1 $2 $3 $4]")
            + "]",
        JSON_LINES.replaceAll(
            "\\{.type.:(.*),.process.:(.*),.f.:(.*),.value.:(.*?)(,.x.*)?}", "[$2, $1, $3, $4]"),
        "// saved by hand\n" + JSON_LINES.replace("\"process\":0", "\"process\":\"0\""),
        TEXT.replace(
            "no reply (", "no reply {\n  :status :fail twice\n\tat Client.call(Client.java:7)\n}"),
        JSON_LINES,
        "[\n" + JSON_LINES.strip().replace("\n", ",\n") + "\n]",
        JSON_LINES.replace(",", ",\n  "),
        TEXT,
        TEXT.replaceAll("(?m)^(.*)$", "\033[32m$1\033[0m"),
        "starting up\n" + TEXT.replaceAll("(?m)^(.*)$", "INFO  jepsen.util - $1\nWARN 3 nodes"),
        TEXT.replaceAll("(?m)^", "[2020-01-01 10:00:00,123] jepsen worker 0 - jepsen.util ")
            + "{:valid? false, :op {:process 3, :type :ok :f :read}}\n");
  }

  @ParameterizedTest
  @MethodSource("forms")
  void everyFormMeansTheSameHoweverItIsSaved(String text) throws IOException {
    for (String ending : List.of("\n", "\r\n", "\r")) {
      String saved = text.replace("\n", ending);
      for (String name : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
        assertThat(meaning(parse(saved.getBytes(Charset.forName(name))))).isEqualTo(MEANING);
        byte[] marked = ((char) 0xfeff + saved.strip()).getBytes(Charset.forName(name));
        assertThat(meaning(parse(marked))).isEqualTo(MEANING);
        assertThat(meaning(parse(gzip(marked)))).isEqualTo(MEANING);
      }
    }
    assertThat(parse(text).warnings()).isEmpty();
    assertThat(meaning(parse(text + "\0".repeat(100_000)))).isEqualTo(MEANING);
  }

  @ParameterizedTest
  @ValueSource(strings = {EDN, JSON_LINES, TEXT})
  void aLastLineCutAnywhereIsDroppedWithAWarning(String text) {
    String whole = text.strip();
    for (int length = whole.lastIndexOf('\n') + 2; length < whole.length(); length++) {
      for (String after : List.of("", "\n", "\0\0")) {
        History history = parse(whole.substring(0, length) + after);
        assertThat(history.warnings())
            .containsExactly("line 7, the last, is cut off and was dropped");
        assertThat(history.operation(5).completion()).isEmpty();
      }
    }
  }

  @Test
  void aListThatIsNeverClosedIsReadWithAWarning() {
    for (String text : List.of("[" + EDN, "[" + JSON_LINES.replace("\n", ",\n"))) {
      assertThat(meaning(parse(text))).isEqualTo(MEANING);
      assertThat(parse(text).warnings()).singleElement().asString().contains("no closing ]");
    }
  }

  @Test
  void aRunsFolderIsReadByItsHistory(@TempDir Path run) throws IOException {
    Files.write(run.resolve("history.edn.gz"), gzip(EDN.getBytes(UTF_8)));
    assertThat(meaning(History.read(run))).isEqualTo(MEANING);
  }

  @Test
  void completionsAloneAreOperationsOneAfterAnother() {
    History history =
        parse(
            "{:type :ok :process 0 :f :write :value 1}\n{:type :ok :process 1 :f :read :value nil}");
    assertThat(meaning(history)).containsExactly("0 0 write 1 OK", "1 1 read nil OK");
    assertThat(Checker.of(Model.LINEARIZABLE).check(history).verdict()).isEqualTo(Verdict.INVALID);
  }

  @Test
  void keywordsStringsSymbolsAndNumbersAreDifferentValues() {
    String template =
        "{:type :ok :process 0 :f :write :value %s}{:type :ok :process 0 :f :read :value %s}";
    List<String> values =
        List.of(
            ":a",
            "\"a\"",
            "a",
            "1",
            "\"1\"",
            "1.5",
            "99999999999999999999",
            "99999999999999999998");
    for (String written : values) {
      for (String seen : values) {
        History history = parse(template.replaceFirst("%s", written).replaceFirst("%s", seen));
        assertThat(Checker.of(Model.SEQUENTIAL).check(history).verdict())
            .isEqualTo(written.equals(seen) ? Verdict.VALID : Verdict.INVALID);
      }
    }
  }

  @Test
  void whatIsIgnoredIsWarnedOf() {
    History history =
        parse(
            """
        {:time 9, :type :ok, :process 0, :f :write, :value 1, :lt 7}
        {:time 5, :type :ok, :process 1, :f :write, :value 2}
        {:type :info, :process :nemesis, :f :read, :value 3}
        """);
    assertThat(history.warnings())
        .satisfiesExactly(
            named -> assertThat(named).startsWith("line 3: the nemesis's reads and writes"),
            clock -> assertThat(clock).startsWith("line 1: an :lt"),
            order -> assertThat(order).startsWith("line 2: the events are not in order of :time"));
  }

  @Test
  void everyFieldIsKept() {
    History history =
        parse(
            """
            {:time 5, :type :info, :process :nemesis, :f :cut, :value {:n1 #{"n2"}, :ok? true, :n 3}}

            {:time 10, :type :invoke, :process 3, :f :read, :value [2 nil], :node "n1"}
            {:time 20, :type :ok, :process 3, :f :read, :value [2 17], :lt [40 44]}
            {:type :invoke, :process 3, :f :write, :value [2 1]}
            {:type :fail, :process 3, :f :write, :value [2 1], :error :refused}
            """);
    Map<String, Object> value = Map.of("n1", List.of("n2"), "ok?", true, "n", 3L);
    assertThat(history.notes())
        .containsExactly(new Note(0, OptionalLong.of(5), "nemesis", "cut", value));
    Operation read = history.operations().get(0);
    assertThat(List.of(read.id(), read.completion().orElseThrow(), read.line()))
        .containsExactly(1, 2, 3);
    assertThat(history.toEdn(List.of(read)))
        .isEqualTo(
            """
            {:index 1, :time 10, :type :invoke, :process 3, :f :read, :value [2 nil], :node "n1"}
            {:index 2, :time 20, :type :ok, :process 3, :f :read, :value [2 17], :node "n1", :lt [40 44]}
            """);
    assertThat(history.operation(3).error()).contains("refused");
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  private static List<String> meaning(History history) {
    return history.operations().stream()
        .map(op -> op.id() + " " + op.process() + " " + op.label() + " " + op.outcome())
        .toList();
  }
}
