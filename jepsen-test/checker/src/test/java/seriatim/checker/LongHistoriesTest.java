package seriatim.checker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LongHistoriesTest {
  private static final Checker SEQUENTIAL = Checker.of(Model.SEQUENTIAL);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "store=lagging clients=50 keys=20 timeouts=10",
        "store=lagging clients=1000 keys=30 layout=bare",
        "store=lagging clients=20 keys=5 layout=grouped cas=20",
        "store=quorum clients=100 keys=3 clocks=lying timeouts=10",
        "store=quorum clients=100 keys=3 clocks=honest",
        "store=drifting clients=100 keys=10",
        "store=drifting clients=300 keys=30 layout=bare",
        "store=drifting clients=10 keys=1 cas=10 timeouts=10",
        "store=lagging keys=1 values=5 cas=30 timeouts=5 lag=50",
        "store=lagging keys=5 values=10000 lag=100",
        "store=quorum keys=5 values=1000",
        "store=lagging clients=20 keys=5 values=5 cas=25 timeouts=1 lag=50",
        "store=lagging clients=10 turn=300 values=5 cas=25 timeouts=1 lag=50 errors=said",
        "store=lagging clients=10 keys=5 cas=25 timeouts=1 errors=said"
      })
  void storesThatAreOnlySequential(String shape) {
    Result result = SEQUENTIAL.check(simulate("ops=5000 " + shape));
    assertThat(result.verdict()).isEqualTo(Verdict.VALID);
    assertThat(result.linearizable()).isEqualTo(Verdict.INVALID);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "clients=100 cas=20 timeouts=10",
        "clients=60 keys=1 values=10 cas=33",
        "clients=30 keys=1 values=10 cas=33 timeouts=10",
        "clients=60 keys=2 values=1000 timeouts=1"
      })
  void linearizableStores(String shape) {
    History history = simulate("ops=5000 " + shape);
    assertThat(Checker.of(Model.LINEARIZABLE).check(history).verdict()).isEqualTo(Verdict.VALID);
  }

  @ParameterizedTest
  @CsvSource({
    "store=lagging anomaly=buffering timeouts=10, store buffering, 4",
    "store=quorum anomaly=back clocks=honest, read going back, 4",
    "store=atomic anomaly=back values=5, read going back, 4",
    "store=lagging anomaly=echo values=5 cas=25 lag=50, read going back, 5",
    "store=atomic clients=50 anomaly=knot, no legal order, 20"
  })
  void aHiddenAnomalyShrinksToItself(String shape, String name, int size) {
    History history = simulate("ops=5000 " + shape);
    List<Anomaly> anomalies = SEQUENTIAL.check(history).anomalies();
    assertThat(anomalies).extracting(Anomaly::name).containsExactly(name);
    assertThat(anomalies.get(0).core()).hasSize(size);
    Audit.anomaly(history, anomalies.get(0), Model.SEQUENTIAL);
  }

  /** Some of these outlast the first searches, so that every later route gets a turn. */
  @Test
  void hardHistoriesOfFewValuesAreNeverRefuted() {
    for (int seed = 0; seed < 300 * Integer.getInteger("scale", 1); seed++) {
      String shape =
          "store=drifting ops=60 clients=5 keys=2 values=3 cas=40 lag=40 layout=bare timeouts="
              + seed % 2 * 10
              + " seed="
              + seed;
      assertThat(SEQUENTIAL.check(simulate(shape)).verdict()).as(shape).isEqualTo(Verdict.VALID);
    }
  }

  @Test
  void aCoreMaySpanTheWholeHistory() {
    History history = simulate("ops=5000 clients=5 keys=3 anomaly=ancient");
    Anomaly anomaly = SEQUENTIAL.check(history).anomalies().get(0);
    assertThat(anomaly.core()).contains(history.operations().get(5000));
    Audit.anomaly(history, anomaly, Model.SEQUENTIAL);
  }

  @Test
  void aLongChainOfCompareAndSetsIsAllInTheCore() {
    HistoryBuilder builder = History.builder().initial(0);
    int length = 20_000;
    for (int i = 0; i < length; i++) {
      builder.invokeCas(i % 7, "x", i, i + 1).ok(i % 7);
    }
    builder.invokeRead(9, "x").okRead(9, length).invokeRead(9, "x").okRead(9, length - 1);
    Anomaly anomaly = SEQUENTIAL.check(builder.build()).anomalies().get(0);
    assertThat(anomaly.core()).hasSize(length + 2);
    assertThat(anomaly.minimal()).isTrue();
  }

  private static History simulate(String shape) {
    return new SimulatedStore(Shape.of(shape)).history();
  }
}
