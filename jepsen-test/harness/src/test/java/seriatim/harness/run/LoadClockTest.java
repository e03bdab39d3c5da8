package seriatim.harness.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class LoadClockTest {
  private long seconds;
  private final LoadClock clock = new LoadClock(() -> TimeUnit.SECONDS.toNanos(seconds));

  @Test
  void anOrdinaryRestartCounts() {
    clock.waitFor("n1 to start");
    seconds += 2;
    clock.endWait();
    assertThat(clock.counted()).hasSeconds(2);
  }

  @Test
  void aBootAndTheStartAfterItAreOneWaitThatStopsTheClock() {
    seconds += 10;
    clock.waitFor("n1 to boot");
    assertThat(clock.describeWait()).isEmpty();
    seconds += 60;
    assertThat(clock.describeWait()).contains("waiting for n1 to boot (60 s)");
    assertThat(clock.counted()).hasSeconds(13);
    clock.waitFor("n1 to start");
    seconds += 30;
    clock.endWait();
    seconds += 5;
    assertThat(clock.describeWait()).isEmpty();
    assertThat(clock.counted()).hasSeconds(18);
  }
}
