package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that are easy to misread get the right verdict, or are refused with the cause. */
class MisreadingsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ":op :get :result \"pending\" | INVALID",
        ":op :get :result \"failed\" | INVALID",
        ":op :get :value \"pending\" :result \"pending\" | INVALID",
        ":op :get :value nil :result \"pending\" | could be a value",
        ":op :get :value nil :result \"timeout\" | VALID",
        ":op :get :value 1 :result \"ok\" | VALID",
        ":op :get :value nil :result \"ok\" | INVALID",
        ":op :get :value nil :result {:n 9} | could be a value",
        ":op :get :value nil :result false | could be a value",
        ":op :get :value nil :ok false | --ignore-failures",
        ":op :get :value nil :ok false :error \"timeout\" | VALID",
        ":op :put :value 2 :result \"pending\" | could be a value",
        ":op :put :value 2 :result \"connection reset\" | --field result=none",
        ":op :put :value 2 :result 2 | INVALID",
        ":op :put :value 2 :status \"ok\" :result 77 | INVALID",
        ":op :put :value [2 20] | different registers",
        ":op :cas :old 1 :new 1 :result true | VALID",
        ":op :cas :old 1 :new 1 :result {:ok true :revision 7} | VALID",
        ":op :cas :old 1 :new 1 :result \"precondition-failed\" | INVALID",
        ":op :cas :old 1 :new 1 :result {:ok false} | INVALID",
        ":op :cas :old 1 :new 1 :succeeded false | INVALID",
        ":op :cas :old 1 :new 1 :ok true :swapped false | INVALID",
        ":op :cas :old 1 :new 1 :applied false | INVALID",
        ":op :cas :old 1 :new 1 :applied false :error \"timeout\" | VALID",
        ":op :cas :old 1 :new 1 :result 0 | cannot tell",
        ":op :cas :old 1 :new 1 :status \"ok\" :result {:changed 0} | cannot tell",
        ":op :cas :old 1 :new 1 :ok false | --ignore-failures",
        ":input {:op :cas :from 1 :to 1} :output {:ok false} | INVALID",
        ":input {:op :cas :from 1 :to 1} :output {:ok false :unknown true} | VALID"
      })
  void aRecordBetweenAWriteAndItsRead(String fields, String expected) {
    String text =
        """
        {:client 1 :op :put :Key :a :value "pending" :call 1 :return 2}
        {:client 1 :op :put :Key :a :value 1 :call 3 :return 4}
        {:client 1 :Key :a %s :call 5 :return 6}
        {:client 1 :op :get :Key :a :result 1 :call 7 :return 8}
        """;
    assertThat(answer(text.formatted(fields))).contains(marked(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ":op :get :value 0 :found true | VALID",
        ":op :get :value 0 :found false | INVALID",
        ":op :get :value 0 :exists false :error \"timeout\" | VALID",
        ":input {:op :get} :output {:value 0 :found false} | INVALID",
        ":op :get :value 5 :found false | --field found=none"
      })
  void aZeroBesideAMissingKeyIsNotTheZeroThatWasWritten(String fields, String expected) {
    String text =
        """
        {:client 1 :op :put :key :a :value 0 :call 1 :return 2}
        {:client 1 :key :a %s :call 3 :return 4}
        """;
    assertThat(answer(text.formatted(fields))).contains(marked(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ":f :cas :value [1 1] :result false | INVALID",
        ":f :cas :value [1 1] :status 200 :ok false | INVALID",
        ":f :cas :value [1 1] :result {:succeeded false} | INVALID",
        ":f :cas :value [1 1] :result 0 | cannot tell",
        ":f :cas :value [1 1] :result {:revision 7} :status 200 :ok true :applied 12 | VALID",
        ":f :read :value 1 :result {:revision 7} :status :pending | VALID",
        ":f :read :value nil :result {:revision 7} | INVALID"
      })
  void anOkOperationMayCarryFieldsThatDoNotDenyIt(String fields, String expected) {
    String text = "[0 :ok :write 1]\n{:process 0 :type :ok " + fields + "}";
    assertThat(answer(text)).contains(marked(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[0 :invoke :read :x nil] [0 :ok :read :x 99] | [key value]",
        "[0 :invoke :read nil] [0 :ok :read :x 99] | [key value]",
        "[0 :ok :write :x 1] [0 :ok :read :x nil] | [key value]",
        "[0 :invoke :write 1 5] [0 :ok :write 1 6] [0 :invoke :read nil 7] [0 :ok :read 1 8] | VALID",
        "0 :invoke :read x>nil~0 :ok :read x>99 | [key value]",
        "0 :invoke :write 1~0 :ok :write 1~0 :invoke :read nil~0 :ok :read 1>:retried | VALID",
        "0 :ok :write 1~0 :info :write 2 timeout~1 ok read 99 | expected process",
        "0 :ok :write 1~:nemesis :info :start nil~:ok :read 99~0 :ok :write 1 | expected process",
        "0 :ok :write 1~0 :fail :write 2~garbage~0 :ok :write 1 | expected process",
        "[0 :ok :write {:n 1}] {:process 1 :type :ok :f :read :value nil :result {:n 9}} | could be a value",
        "{:client \"c\" :op :put :value 1 :call \"2024-01-01T00:00:01Z\"} {:client \"c\" :op :delete :call \"2024-01-01T00:00:03Z\"} | unknown :f",
        "{:client 1 :op :get :error \"key-not-found\" :call 3} | no return time",
        "{:client 1 :op :get :result 9 :call 3} | no return time",
        "{:client 1 :op :put :value 1 :status :fail :error :timeout :call 1 :return 2} {:client 2 :op :get :result 1 :call 3 :return 4} | VALID",
        "{:client 1 :op :put :value 1 :call 1.5 :return -1} {:client 2 :op :get :result 1 :call 3.5 :return 4} | VALID",
        "{:client 1 :op :get :result 1 :call 5 :return 5} {:client 1 :op :put :value 1 :call 5 :return 5} | INVALID"
      })
  void aWholeFile(String text, String expected) {
    assertThat(answer(text.replace('~', '\n').replace('>', '\t'))).contains(marked(expected));
  }

  @Test
  void aSkippedLineThatCouldBeAnEventIsWarnedOf() {
    assertThat(Histories.parse("0 :info :write 2 timeout\n1 :o\n0 :ok :write 1\n").warnings())
        .singleElement()
        .asString()
        .startsWith("line 2");
  }

  @Test
  void twoTimesAreRefusedOnlyWhereTheyGiveTheOrder() {
    String text = "{:process 0 :type :ok :f :write :value 1 :t 1 :timestamp 100}";
    HistoryReader byTime = History.reader().order(HistoryReader.Order.TIME);
    assertThat(answer(text)).isEqualTo("<VALID>");
    assertThat(answer(byTime, text)).contains("t or timestamp", "--field time=");
    assertThat(answer(byTime.field("time", "timestamp"), text)).isEqualTo("<VALID>");
  }

  @Test
  void theFlagsThatRefusalsNameSettleThem() {
    String put = "{:client 1 :op :put :value 1 :result \"stored\" :call 1 :return 2}";
    String get = "{:client 1 :op :get :ok false :call 3 :return 4}";
    HistoryReader reader = History.reader().field("result", "none");
    assertThat(answer(reader.ignoreFailuresOf(Operation.Function.values()), put + get))
        .isEqualTo("<VALID>");
  }

  @Test
  void timesThatGoBackAreTriedButEventsLoggedLateAreNot() {
    Checker checker = Checker.of(Model.LINEARIZABLE);
    String joined =
        "[1 :invoke :read nil 30] [1 :ok :read nil 40] [0 :invoke :write 1 10] [0 :ok :write 1 20]"
            + " [1 :invoke :read nil 50] [1 :ok :read 1 60]";
    assertThat(checker.check(Histories.parse(joined)).ambiguous()).isTrue();
    String late =
        "[0 :invoke :write 1 10] [1 :invoke :read nil 30] [1 :ok :read nil 40] [0 :ok :write 1 20]";
    assertThat(checker.check(Histories.parse(late)).verdict()).isEqualTo(Verdict.VALID);
  }

  private static String marked(String expected) {
    return expected.endsWith("VALID") ? "<" + expected + ">" : expected;
  }

  private static String answer(String text) {
    return answer(History.reader(), text);
  }

  /** The verdict in angle brackets, or why the text is refused. */
  private static String answer(HistoryReader reader, String text) {
    try {
      History history = reader.read(new ByteArrayInputStream((text + "\n").getBytes(UTF_8)), "in");
      return "<" + Checker.of(Model.SEQUENTIAL).check(history).verdict().name() + ">";
    } catch (IOException e) {
      return e.getMessage();
    }
  }
}
