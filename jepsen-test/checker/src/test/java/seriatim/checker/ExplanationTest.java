package seriatim.checker;

import static org.assertj.core.api.Assertions.assertThat;
import static seriatim.checker.Histories.parse;
import static seriatim.checker.Histories.script;

import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplanationTest {
  private static final Checker SEQUENTIAL = Checker.of(Model.SEQUENTIAL);

  @ParameterizedTest
  @CsvSource({
    "SEQUENTIAL, wx1 | rx7, value nobody wrote, false",
    "SEQUENTIAL, cx78? | rx8, value nobody wrote, false",
    "SEQUENTIAL, wx1! | rx1, failed write read, false",
    "SEQUENTIAL, wx1 rx0, own write missed, false",
    "SEQUENTIAL, wx1 wx2 rx1, own write missed, false",
    "SEQUENTIAL, wx1 wx2 | rx2 rx1, read going back, false",
    "SEQUENTIAL, wx1? | rx1 rx0, read going back, false",
    "SEQUENTIAL, wx1 wy1 | ry1 rx0, causality broken, true",
    "SEQUENTIAL, rx1 wy1 | ry1 wx1, causality broken, true",
    "SEQUENTIAL, wx1 ry0 | wy1 rx0, store buffering, true",
    "SEQUENTIAL, wx1 wy1 ry2 | wy2 rx0, store buffering, true",
    "SEQUENTIAL, wx1 | wx2 | rx1 rx2 | rx2 rx1, writes seen in opposite orders, false",
    "SEQUENTIAL, wx1 | wy1 | rx1 ry0 | ry1 rx0, writes seen in opposite orders, true",
    "SEQUENTIAL, rx1 wx1, read from the future, false",
    "SEQUENTIAL, wx1 | cx12 | cx13, lost update, false",
    "SEQUENTIAL, wx1 | wx1 | cx12 | cx12 | cx12, lost update, false",
    "LINEARIZABLE, wx1 | rx0, stale read, false",
    "LINEARIZABLE, rx1 | wx1, read from the future, false",
    "LINEARIZABLE, wx1 wx1 wx2 | rx1, stale read, false",
    "SEQUENTIAL, wx1 | wx2 | rx1 rx2 rx1, read going back, false",
    "SEQUENTIAL, wx1 wx2 wx1 rx2, own write missed, false",
    "SEQUENTIAL, wx1 | wx1 | wy1 | wy1 | rx1 ry0 | ry1 rx0, writes seen in opposite orders, true",
    "LINEARIZABLE, rx1 | wx1!, value nobody wrote, false"
  })
  void anomaliesHaveTheirNames(Model model, String script, String name, boolean eachFine) {
    Result result = Checker.of(model).check(script(script));
    assertThat(result.anomalies()).extracting(Anomaly::name).containsExactly(name);
    assertThat(result.anomalies().get(0).eachRegisterFine()).isEqualTo(eachFine);
  }

  @Test
  void aCycleIsGivenStepByStep() {
    assertThat(SEQUENTIAL.check(script("wx1 rx0")).explanation())
        .isEqualTo(
            """
            The history is not sequentially consistent: own write missed.

            Anomaly: own write missed
              Process 0's read "x" = nil (line 3) missed the process's own earlier write.
                process 0    line 1       write "x" = 1
                process 0    line 3       read "x" = nil
              Each step puts one operation before another, and they go round in a circle:
                1. Process 0's write "x" = 1 (line 1) comes before process 0's read "x" = nil \
            (line 3), because the process ran them in that order.
                2. Process 0's read "x" = nil (line 3) comes before process 0's write "x" = 1 \
            (line 1), because it still saw the initial value.\
            """);
  }

  @Test
  void aCaseSplitShowsEachCase() {
    Result result = SEQUENTIAL.check(script(Histories.KNOT));
    Argument.Split split = (Argument.Split) result.anomalies().get(0).argument();
    for (Argument.Case each : split.cases()) {
      assertThat(each.argument()).isInstanceOf(Argument.Cycle.class);
      assertThat(result.explanation()).contains(each.assumption().sentence());
    }
  }

  @Test
  void independentAnomaliesAreAllReportedUpToTheLimit() {
    History history = script("wx1 rx0 | wa1 rb0 | wb1 ra0 | rz9");
    Result all = SEQUENTIAL.check(history);
    assertThat(all.anomalies())
        .extracting(Anomaly::name)
        .containsExactlyInAnyOrder("own write missed", "store buffering", "value nobody wrote");
    assertThat(all.explanation()).doesNotContain("There may be more");
    Result two = SEQUENTIAL.maxAnomalies(2).check(history);
    assertThat(two.anomalies()).hasSize(2);
    assertThat(two.explanation()).contains("There may be more");
  }

  @Test
  void theOtherWritesOfAValueAreSummedUp() {
    Result result = Checker.of(Model.LINEARIZABLE).check(script("wx1 wx1 wx1 wx2 | rx1 | wx1"));
    assertThat(result.anomalies().get(0).otherWrites())
        .containsExactly(
            "Each of the other 3 writes of 1 ended before process 0's write \"x\" = 2 (line 7) began,"
                + " or began after process 1's read \"x\" = 1 (line 9) ended.");
    assertThat(result.proofJson())
        .contains(
            "\"version\": 2", "\"core\": [4, 6, 8], \"minimal\": false, \"others\": [0, 2, 10]");
  }

  @Test
  void aReadWithAFewSourcesGetsACaseForEach() {
    Result result = SEQUENTIAL.check(script("wx1 | wx1 | cx12 | cx12 | cx12"));
    assertThat(result.explanation())
        .contains("it fails in each case", "saw process 0's write", "saw process 1's write");
  }

  @Test
  void aCountingArgumentTooLongToFindIsADeadEnd() {
    Result result = SEQUENTIAL.check(script("wx1 | ".repeat(14) + "cx12 | ".repeat(14) + "cx12"));
    assertThat(result.anomalies()).extracting(Anomaly::name).containsExactly("dead end");
    assertThat(result.explanation()).contains("cannot come next");
    assertThat(result.proofJson()).contains("\"version\": 1", "\"prefix\": [", "\"stuck\": [");
  }

  @Test
  void anotherStartIsNamedWheneverItChangesTheVerdict() {
    assertThat(Checker.of(Model.LINEARIZABLE).check(script("rx3 wx1 | wx3")).hints())
        .singleElement()
        .asString()
        .contains("--initial 3");
    assertThat(SEQUENTIAL.check(script("rx3 | wx1 | wx3")).hints())
        .singleElement()
        .asString()
        .contains("is linearizable", "--initial 3");
    assertThat(SEQUENTIAL.check(script("rx3 ry4")).hints())
        .singleElement()
        .asString()
        .contains("--unknown-initial");
    assertThat(SEQUENTIAL.check(script("rx3 rx4")).hints()).isEmpty();
  }

  @Test
  void aPassOnNextToNothingSaysSo() {
    assertThat(SEQUENTIAL.check(script("wx1 rx1 wx2! wx3! wx4?")).explanation())
        .contains("3 of the 5 operations");
    assertThat(SEQUENTIAL.check(script("wx1 wx2")).explanation()).contains("no read");
    assertThat(SEQUENTIAL.check(script("wx1 rx1 wx2!")).hints()).isEmpty();
  }

  @Test
  void anInitialValueIsSuggestedButNeverAssumed() {
    String blank =
        "{:type :ok :process 0 :f :read :value :nil} {:type :ok :process 0 :f :write :value 1}";
    Result result = SEQUENTIAL.check(parse(blank));
    assertThat(result.verdict()).isEqualTo(Verdict.INVALID);
    assertThat(result.explanation()).contains("--initial :nil");
    assertThat(SEQUENTIAL.check(script("wx1 rx7")).explanation()).doesNotContain("--initial");
  }

  @Test
  void theWorstStaleReadIsMeasured() {
    HistoryBuilder builder = History.builder();
    for (int value = 1; value <= 4; value++) {
      builder.invokeWrite(0, "x", value).ok(0).timeNanos(value * 1_000_000L);
    }
    builder.invokeRead(1, "x").okRead(1, 3);
    History history = builder.invokeRead(2, "x").timeNanos(9_000_000).okRead(2, 1).build();
    Result result = SEQUENTIAL.check(history);
    assertThat(result.worstStaleRead())
        .contains(
            new StaleRead(
                history.operation(10), history.operation(2), 3, 3, OptionalLong.of(7_000_000)));
    assertThat(result.explanation()).contains("but not linearizable", "3 newer writes", "7.000 ms");
  }

  @Test
  void aReadThatEndedBeforeItsWriteIsPointedOut() {
    History history = script("rx1 | wx1");
    Result result = SEQUENTIAL.check(history);
    assertThat(result.verdict()).isEqualTo(Verdict.VALID);
    assertThat(result.futureReads())
        .containsExactly(new FutureRead(history.operation(0), history.operation(2)));
    assertThat(result.explanation()).contains("1 read ended before the write");
  }

  @Test
  void controlCharactersAreEscaped() {
    String edn = "{:type :ok :process 0 :f :read :value [:k\033 \"\033[2J\u009b\u202e\u00e9\"]}";
    assertThat(SEQUENTIAL.check(parse(edn)).explanation())
        .contains(":k\\u001b = \"\\u001b[2J\\u009b\\u202e\u00e9\"")
        .doesNotContain("\033");
  }
}
