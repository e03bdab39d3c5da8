package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static seriatim.checker.Histories.parse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What files mean that are not written as Jepsen writes them today. */
class DialectsTest {
  private static final Checker SEQUENTIAL = Checker.of(Model.SEQUENTIAL);
  private static final Checker LINEARIZABLE = Checker.of(Model.LINEARIZABLE);
  private static final String WRITTEN = "[0 :invoke :write [:x 4]] [0 :ok :write [:x 4]]\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ":fail | :read | :key-does-not-exist | own write missed",
        ":fail | :read | [20 \"gone\"] | own write missed",
        ":fail | :cas | :not-found | own write missed",
        ":fail | :read | \"Key not found: /x\" | own write missed",
        ":fail | :cas | \"mismatch\" | false refusal",
        ":fail | :cas | [:precondition-failed \"had 3\"] | false refusal",
        ":fail | :cas | {:type \"error\" :code 22} | false refusal",
        ":fail | :read | :maelstrom/key-does-not-exist | own write missed",
        ":fail | :read | {:errorCode 100 :message \"Key not found\"} | own write missed",
        ":fail | :cas | {:errorCode 101 :message \"Compare failed\"} | false refusal",
        ":fail | :read | {:type :etcd :code 404 :error :key-not-found} | own write missed",
        ":fail | :read | [:not-found \"no such key\"] | own write missed",
        ":fail | :read | [:not-found \"no leader for range\"] |",
        ":fail | :read | {:type :not-found :message \"no such table\"} |",
        ":fail | :read | {:type :timeout :code 20} |",
        ":fail | :read | {:type :timeout :error :key-not-found} |",
        ":fail | :read | {:code 503 :error \"Not Found\"} |",
        ":fail | :read | :route/not-found |",
        ":fail | :cas | nil |",
        ":fail | :cas | :version-mismatch |",
        ":fail | :cas | [:timeout \"key does not exist\"] |",
        ":fail | :read | :node-not-found |",
        ":fail | :read | \"not found: host n2\" |",
        ":fail | :read | :mismatch |",
        ":fail | :write | :key-does-not-exist |",
        ":info | :read | :key-does-not-exist |"
      })
  void onlyAFailureThatReportsWhatItSawIsEvidence(String type, String f, String error, String name)
      throws IOException {
    String call = " :f " + f + " :value " + (f.equals(":cas") ? "[:x [4 5]]" : "[:x nil]");
    String text =
        WRITTEN
            + "{:process 0 :type :invoke"
            + call
            + "}\n{:process 0 :type "
            + type
            + call
            + " :error "
            + error
            + "}";
    Result result = SEQUENTIAL.check(parse(text));
    assertThat(result.anomalies().stream().map(Anomaly::name).findFirst())
        .isEqualTo(Optional.ofNullable(name));
    assertThat(result.explanation().contains("--ignore-failures")).isEqualTo(name != null);
    History ignoring = read(History.reader().ignoreFailuresOf(Operation.Function.values()), text);
    assertThat(SEQUENTIAL.check(ignoring).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void failuresStayOutOfAnOrderAndOutOfACoreThatCanDoWithoutThem() {
    String refused = "[1 :invoke :cas [:x 7 8]] [1 :fail :cas [:x 7 8] :mismatch]\n";
    Result valid = SEQUENTIAL.check(parse(WRITTEN + refused));
    assertThat(valid.order()).containsExactly(0);
    assertThat(valid.proofJson())
        .contains("\"version\": 2", "\"order\": [0], \"failures\": [[2, 1]]");
    String missing = "[0 :invoke :read [:x nil]] [0 :fail :read [:x nil] :not-found]\n";
    String nil = "[0 :invoke :read [:x nil]] [0 :ok :read [:x nil]]\n";
    assertThat(SEQUENTIAL.check(parse(WRITTEN + missing + nil)).proofJson())
        .contains("\"version\": 1", "\"core\": [0, 4]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ":f :write :value 6 :call 3 :return 4 | INVALID",
        ":f :write :value 6 :call 3 :return 9 | VALID",
        ":f :write :value 6 :call 2 :return 4 | VALID",
        ":f :write :value 6 :call 2.5 :return 8.5 | INVALID",
        ":f :write :value 6 :call 3 | VALID",
        ":f :write :value 6 :call 3 :return 4 :error :timeout | VALID",
        ":f :write :value 6 :call 3 :return 4 :status :fail | VALID",
        ":type :put :input 6 :start_ns 3 :end_ns 4 :ok true | INVALID",
        ":input {:op :cas :from 5 :to 6} :output {:ok true} :call 3 :return 4 | INVALID",
        ":op :cas :old 4 :new 6 :result false :call 3 :return 4 | VALID",
        ":op :cas :old 5 :new 6 :result false :call 3 :return 4 | INVALID",
        ":op :get :value nil :output 5 :call 3 :return 4 | VALID"
      })
  void recordsArePlacedByTheirTimes(String record, Verdict verdict) {
    String text =
        """
        {:client :c :f :read :value 5 :call 9 :return 10}
        {:client :a :f :write :value 5 :call 1 :return 2}
        {:client :b %s}
        """
            .formatted(record);
    assertThat(LINEARIZABLE.check(parse(text)).verdict()).isEqualTo(verdict);
  }

  /** Where the times leave the verdict open it may be unknown, but it is never wrong. */
  @Test
  void equalTimesOrderOnlyAProcessesOwnOperations() {
    int decided = 0;
    for (int seed = 0; seed < 500; seed++) {
      Random random = new Random(seed * 7919L);
      StringBuilder text = new StringBuilder();
      for (int op = 0, time = 0; op < 9; op++) {
        int call = (op % 3 == 0 ? 0 : time) + random.nextInt(3) / 2;
        time = call + random.nextInt(2);
        String f = random.nextBoolean() ? ":read" : ":write";
        text.append(
            "{:process %d :f %s :value %d :call %d :return %d}\n"
                .formatted(op / 3, f, random.nextInt(3), call, time));
      }
      History history = parse(text.toString());
      boolean valid =
          BruteForce.valid(
              history.operations(),
              (a, b) ->
                  a.completedNanos().orElseThrow() < b.invokedNanos().orElseThrow()
                      || (a.process() == b.process() && a.line() < b.line()));
      Verdict verdict = LINEARIZABLE.check(history).verdict();
      assertThat(verdict).as("%s", text).isNotEqualTo(valid ? Verdict.INVALID : Verdict.VALID);
      decided += verdict == Verdict.UNKNOWN ? 0 : 1;
    }
    assertThat(decided).isGreaterThan(400);
  }

  @Test
  void joinedLogsNeedToBeToldTheirOrderIfItMatters() throws IOException {
    String text =
        "[1 :invoke :read nil 30]\n[1 :ok :read nil 40]\n[0 :invoke :write 1 10]\n[0 :ok :write 1 20]\n";
    Result unsaid = LINEARIZABLE.check(parse(text));
    assertThat(unsaid.ambiguous()).isTrue();
    assertThat(unsaid.whyUnknown().orElseThrow()).contains("--order time");
    assertThat(SEQUENTIAL.check(parse(text)).verdict()).isEqualTo(Verdict.VALID);
    assertThat(
            LINEARIZABLE
                .check(read(History.reader().order(HistoryReader.Order.FILE), text))
                .verdict())
        .isEqualTo(Verdict.VALID);
    assertThat(
            LINEARIZABLE
                .check(read(History.reader().order(HistoryReader.Order.TIME), text))
                .proofJson())
        .contains("\"core\": [2, 0]", "\"real-time\": \"time\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[:ann :ok :write 1]\n[\"ann\" :ok :read nil]\n",
        "ann\t:ok\t:write\t1\nann\t:ok\t:read\tnil\n",
        "INFO util - ann\t:ok\t:write\t1\nINFO util - ann\t:ok\t:read\tnil\n"
      })
  void processesMayHaveNames(String text) {
    History history = parse(text);
    assertThat(SEQUENTIAL.check(history).explanation())
        .contains("Process ann's read nil (line 2) missed");
    assertThat(parse(history.toEdn(history.operations())).operations())
        .extracting(Operation::processName)
        .containsExactly("ann", "ann");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{:client 1 :thread 2 :type :ok :f :read :value 1} | --field process=",
        "{:process 1 :type :ok :f :read :value 1 :result 2} | --field value=",
        "{:process 1 :type :ok :f :read :value 1 :call 4} | --field return=",
        "{:process 1 :f :read :value 1 :call 4 :return 3} | ends before it begins",
        "{:process 1 :f :read :value 1 :call 4 :return 5 :status 500} | unknown status 500",
        "[:a :ok :write 1] [:b :ok :append 2] | unknown :f :append",
        "[0 :ok :read [[:r 1 2] [:r 3 4]]] | use Elle",
        "[0 :ok :write 1] [0 :ok :write 2] [0 :ok :add 3] | event 3: unknown :f",
        "{\"history\": [{\"process\": 0}]} | no operations",
        "INFO jepsen.core: Running test | no operations"
      })
  void whatCouldMeanTwoThingsIsRefused(String text, String cause) {
    assertThatThrownBy(() -> parse(text + "\n")).hasMessageContaining(cause);
  }

  @Test
  void aFieldCanBeNamed() throws IOException {
    String text = "{:client 1 :thread 2 :type :ok :f :read :got 7}";
    History history =
        read(History.reader().field("process", "thread").field("value", ":got"), text);
    assertThat(history.operations().get(0)).hasToString("process 2's read 7 (line 1)");
  }

  @Test
  void aTagIsPartOfAValueAndTypesArePointedOut() {
    assertThat(SEQUENTIAL.check(parse("[0 :ok :write #a/b 1] [0 :ok :read #a/b 1]")).verdict())
        .isEqualTo(Verdict.VALID);
    assertThat(SEQUENTIAL.check(parse("[0 :ok :write #a/b 1] [0 :ok :read #a/c 1]")).explanation())
        .contains("read #a/c 1 (event 2)");
    assertThat(SEQUENTIAL.check(parse("[0 :ok :write 1] [0 :ok :read \"1.0\"]")).explanation())
        .contains("the number 1", "the string \"1.0\"", "only in type");
    assertThat(parse("[0 :ok :write [1 1]] [0 :ok :read [\"1\" nil]]").warnings())
        .singleElement()
        .asString()
        .contains("two registers");
  }

  private static History read(HistoryReader reader, String text) throws IOException {
    return reader.read(new ByteArrayInputStream(text.getBytes(UTF_8)), "in");
  }
}
