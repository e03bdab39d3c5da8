package seriatim.harness.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.checker.History;
import seriatim.checker.HistoryBuilder;
import seriatim.checker.Verdict;

class LagCheckTest {
  private static final long MS = 1_000_000;
  private static final Duration LAG = Duration.ofMillis(500);

  /** Process 0 writes 1 until 10 ms, and process 1 begins to write 2 after a gap. */
  private static HistoryBuilder twoWrites(long gapNanos) {
    return History.builder()
        .invokeWrite(0, "x", 1)
        .timeNanos(0)
        .ok(0)
        .timeNanos(10 * MS)
        .invokeRead(1, "y")
        .timeNanos(11 * MS)
        .okRead(1, null)
        .timeNanos(12 * MS)
        .invokeWrite(1, "x", 2)
        .timeNanos(10 * MS + gapNanos)
        .node("n2");
  }

  private static Finding thenReading(HistoryBuilder history, Integer value) {
    return LagCheck.of(
        history
            .invokeRead(2, "x")
            .timeNanos(2000 * MS)
            .okRead(2, value)
            .timeNanos(2001 * MS)
            .build(),
        LAG);
  }

  @ParameterizedTest
  @CsvSource({
    "500000000, 1, VALID",
    "500000001, 1, INVALID",
    "500000001, 2, VALID",
    "5000000, , INVALID"
  })
  void aWriteMayVanishOnlyWithinTheBoundAndAReadNeverLags(long gap, Integer read, Verdict verdict) {
    assertThat(thenReading(twoWrites(gap).ok(1).timeNanos(900 * MS), read).verdict())
        .isEqualTo(verdict);
  }

  @Test
  void aWriteThatWasNotAcknowledgedPromisesNothing() {
    assertThat(thenReading(twoWrites(800 * MS).info(1), 1).verdict()).isEqualTo(Verdict.VALID);
    assertThat(thenReading(twoWrites(800 * MS).info(1), 2).verdict()).isEqualTo(Verdict.VALID);
    assertThat(thenReading(twoWrites(800 * MS).fail(1), 1).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void theFindingNamesTheOperationsByTheirOwnTimesAndLines() {
    assertThat(thenReading(twoWrites(800 * MS).ok(1).timeNanos(900 * MS), 1).summary())
        .contains("on n2 from 0.810 s to 0.900 s (line 5)", "(line 1)", "(line 7)")
        .doesNotContain("(line 3)");
  }

  @Test
  void aHistoryWithoutTimesIsUnknown() {
    History history = History.builder().invokeWrite(0, "x", 1).ok(0).build();
    assertThat(LagCheck.of(history, LAG).verdict()).isEqualTo(Verdict.UNKNOWN);
  }
}
