package seriatim.systems.scabd.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class WatchdogTest {
  @Test
  void aRunThatGoesOnComputingIsABreakdownOfItsSeed() {
    Watchdog watchdog = new Watchdog(Duration.ofMillis(20));
    Throwable noticed =
        watchdog.watch(
            7,
            () -> {
              Throwable thrown = null;
              while (thrown == null) {
                thrown = catchThrowable(watchdog::look);
              }
              return thrown;
            });
    assertThat(((Breakdown) noticed).seed()).isEqualTo(7);
    assertThat(catchThrowable(watchdog::look)).as("once the run is over").isNull();
  }
}
