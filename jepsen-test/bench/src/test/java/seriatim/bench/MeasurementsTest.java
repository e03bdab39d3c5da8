package seriatim.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MeasurementsTest {
  private static final long MS = 1_000_000;

  private final Measurements results = new Measurements();

  private void writes(String system, double opsPerSecond, double p99Ms) {
    results.add(system, Experiment.WRITES, Map.of("ops_per_s", opsPerSecond, "p99_ms", p99Ms));
  }

  @Test
  void aFigureIsTheMedianOfItsRepeatsWithTheirRange() {
    writes("sc-abd", 3000, 5);
    writes("sc-abd", 1000, 5);
    writes("sc-abd", 1500, 5);
    assertThat(Tables.of(results)).contains("1,500 (1,000-3,000)");
    writes("sc-abd", 2000, 5);
    assertThat(results.median("sc-abd", Experiment.WRITES, "ops_per_s")).contains(1750.0);
  }

  @Test
  void targetsAreJudgedOnlyAgainstARivalThatRan() {
    writes("sc-abd", 3000, 5);
    assertThat(SpeedTarget.judge(results)).isEmpty();
    writes("zookeeper", 2000, 10);
    assertThat(SpeedTarget.judge(results))
        .extracting(SpeedTarget::reached, SpeedTarget::isMet)
        .containsExactly(tuple(1.5, false), tuple(0.5, true));
  }

  @Test
  void aRatioComparesWithinEachRepeatSoThatADriftingMachineCancelsOut() {
    for (double[] rates : new double[][] {{3000, 1000}, {6000, 2000}, {5000, 500}}) {
      writes("sc-abd", rates[0], 5);
      writes("zookeeper", rates[1], 10);
    }
    assertThat(SpeedTarget.judge(results).get(0).reached()).isEqualTo(3.0);
  }

  @Test
  void aStallSpansFailuresAndCountsWhileItLasts() {
    Meter meter = new Meter();
    meter.beginWindow(0);
    meter.succeeded(0, 2 * MS);
    meter.failed();
    meter.succeeded(300 * MS, 302 * MS);
    Meter.Total early = new Meter.Total();
    early.add(List.of(meter), 0, 400 * MS);
    assertThat(early.figures())
        .containsAllEntriesOf(
            Map.of("ops_per_s", 5.0, "p50_ms", 2.0, "max_stall_ms", 300.0, "errors", 1.0));
    Meter.Total late = new Meter.Total();
    late.add(List.of(meter), 0, 1000 * MS);
    assertThat(late.maxStallMs()).isEqualTo(698);
  }

  @Test
  void anOperationFromBeforeAFaultDoesNotShowService() {
    Meter meter = new Meter();
    meter.succeeded(5 * MS, 20 * MS);
    assertThat(meter.isServedSince(10 * MS)).isFalse();
    meter.succeeded(20 * MS, 21 * MS);
    assertThat(meter.isServedSince(10 * MS)).isTrue();
  }
}
