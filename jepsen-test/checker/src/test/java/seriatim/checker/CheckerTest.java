package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static seriatim.checker.Histories.script;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.checker.proving.Verifier;
import seriatim.checker.search.Rule;

class CheckerTest {
  private static final Checker SEQUENTIAL = Checker.of(Model.SEQUENTIAL);

  @Test
  void proofsNameOperationsByPosition() {
    History history =
        History.builder()
            .note("nemesis", "kill", null)
            .invokeWrite(0, "x", 1)
            .invokeRead(1, "x")
            .okRead(1, 1)
            .build();
    assertThat(SEQUENTIAL.check(history).proofJson())
        .isEqualTo(
            """
            {"version": 1, "model": "sequential", "verdict": "valid", "order": [1, 2]}
            """);
    assertThat(SEQUENTIAL.check(script("wy1 wx1 rx0")).proofJson())
        .endsWith("\"verdict\": \"invalid\", \"core\": [2, 4], \"minimal\": true}\n");
  }

  @Test
  void verdictsComposeAsInJepsen() {
    assertThat(Verdict.VALID.and(Verdict.UNKNOWN)).isEqualTo(Verdict.UNKNOWN);
    assertThat(Verdict.INVALID.and(Verdict.UNKNOWN)).isEqualTo(Verdict.INVALID);
  }

  @Test
  void nothingOkIsUnknown() {
    assertThat(SEQUENTIAL.check(script("wx1? rx1!")).whyUnknown().orElseThrow()).contains(":ok");
  }

  @Test
  void runningOutOfTimeIsUnknownInEitherPhase() {
    Result result = SEQUENTIAL.timeLimit(Duration.ZERO).check(script("wx1 rx1"));
    assertThat(result.whyUnknown()).contains("time ran out while searching for an order");
    HistoryReader hurried = History.reader().timeLimit(Duration.ZERO);
    assertThatThrownBy(() -> hurried.read(new ByteArrayInputStream(new byte[] {'['}), "in"))
        .isInstanceOf(OutOfBudgetException.class)
        .hasMessage("time ran out while reading");
  }

  @Test
  void anInterruptIsUnknownAndStaysSet() {
    Thread.currentThread().interrupt();
    Result result = SEQUENTIAL.check(script("wx1 rx1"));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(result.whyUnknown().orElseThrow()).startsWith("interrupted");
  }

  @ParameterizedTest
  @CsvSource({
    "SEQUENTIAL, wx1 rx1, 0, left out",
    "SEQUENTIAL, wx1 rx1, 0 0 1, repeated",
    "SEQUENTIAL, wx1! | rx1, 0 1, did not happen",
    "SEQUENTIAL, wx1 wy1, 1 0, comes after",
    "SEQUENTIAL, wx1 wy1?, 1 0, comes after",
    "SEQUENTIAL, wx1 | rx0, 0 1, does not see",
    "SEQUENTIAL, wx1 | cx23, 0 1, does not see",
    "LINEARIZABLE, wx1 | rx0, 1 0, comes after"
  })
  void theVerifierRefusesIllegalOrders(Rule rule, String script, String order, String fault) {
    int[] rows = Arrays.stream(order.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
    assertThat(Verifier.fault(script(script).columns, rows, rule).orElseThrow()).contains(fault);
  }

  @ParameterizedTest
  @CsvSource({"1, 4, VALID", "1, 5, INVALID", "0, 9, INVALID"})
  void inLogicalTimeATieOrdersNothing(int readerProcess, int readBegan, Verdict verdict) {
    HistoryBuilder builder = History.builder().invokeWrite(0, "x", 1).ok(0).logicalTime(1, 4);
    builder.invokeRead(readerProcess, "x").okRead(readerProcess, null).logicalTime(readBegan, 9);
    assertThat(SEQUENTIAL.checkLogicalTime(builder.build()).verdict()).isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource({"4, 6, VALID", "3, 6, INVALID", "7, 6, INVALID"})
  void aProcessesLogicalTimeMayNotGoBack(int began, int ended, Verdict verdict) {
    HistoryBuilder builder = History.builder().invokeWrite(0, "x", 1).ok(0).logicalTime(1, 4);
    History history = builder.invokeWrite(0, "y", 1).ok(0).logicalTime(began, ended).build();
    assertThat(SEQUENTIAL.checkLogicalTime(history).verdict()).isEqualTo(verdict);
    assertThat(SEQUENTIAL.check(history).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void missingLogicalTimesAreUnknown() {
    assertThat(SEQUENTIAL.checkLogicalTime(script("wx1")).whyUnknown().orElseThrow())
        .contains(":lt");
  }

  @Test
  void theBuilderComparesIntegersAndBytesByValue() {
    HistoryBuilder builder = History.builder();
    builder.invokeWrite(0, 1, (short) 2).ok(0).invokeRead(0, 1L).okRead(0, BigInteger.TWO);
    builder.invokeWrite(0, List.of("k"), new byte[] {1}).ok(0);
    builder.invokeRead(0, List.of("k")).okRead(0, new byte[] {1});
    assertThat(SEQUENTIAL.check(builder.build()).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void theBuilderRefusesEventsThatDoNotPair() {
    assertThatIllegalStateException().isThrownBy(() -> History.builder().ok(0));
    assertThatIllegalStateException().isThrownBy(() -> History.builder().invokeRead(0, 1).ok(0));
    assertThatIllegalStateException()
        .isThrownBy(() -> History.builder().invokeRead(0, 1).invokeRead(0, 1));
    HistoryBuilder done = History.builder();
    done.build();
    assertThatIllegalStateException().isThrownBy(() -> done.invokeRead(0, 1));
  }

  @ParameterizedTest
  @CsvSource({"0, own write missed", "nil, value nobody wrote"})
  void aCoreFailsByItselfWhateverTheInitialValue(String seen, String name) throws IOException {
    String edn =
        "{:type :ok :process 0 :f :write :value 1} {:type :ok :process 0 :f :read :value "
            + seen
            + "}";
    History history =
        History.reader().initial("0").read(new ByteArrayInputStream(edn.getBytes(UTF_8)), "in");
    String core = history.toEdn(SEQUENTIAL.check(history).anomalies().get(0).core());
    assertThat(SEQUENTIAL.check(Histories.parse(core)).anomalies().get(0).name()).isEqualTo(name);
  }
}
