package seriatim.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static seriatim.node.protocol.Outcome.Status.OK;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.node.storage.MemoryDisk;
import seriatim.node.storage.StoreSettings;

/** The window alone. More than 4 bytes are large, 1 KiB runs at first, and 8 KiB at most. */
class WindowSizingTest {
  private static final long START_MS = 10_000;

  private final Window window;

  WindowSizingTest() throws IOException {
    window =
        new Window(
            new Settings(2000, 250, false, Settings.NO_MAX_LAG, 8192),
            new MemoryDisk().newStore(StoreSettings.DEFAULT));
  }

  private static Operation operation(byte[] value) {
    return new Operation(
        new Request(Key.NONE, value, 0), START_MS, 2000, new Counters("any"), outcome -> {});
  }

  private Operation write(int bytes, boolean starts) {
    Operation write = operation(new byte[bytes]);
    assertThat(window.admits(write, START_MS)).isEqualTo(starts);
    return write;
  }

  private static Operation readThatFinds(int bytes) {
    Operation read = operation(null);
    read.version = new Version(1, 0, new byte[bytes]);
    return read;
  }

  private void assertPatienceMs(long ms) {
    Operation waiting = operation(null);
    assertThat(window.isOverdue(waiting, START_MS + ms - 1)).isFalse();
    assertThat(window.isOverdue(waiting, START_MS + ms)).isTrue();
  }

  @Test
  void largeOperationsFillItExactlyAndWaitInOrderWhileSmallOnesPass() {
    Operation first = write(512, true);
    write(512, true);
    Operation third = write(500, false);
    window.finished(first, OK, START_MS);
    Operation fourth = write(5, false);
    write(4, true);
    assertThat(window.next(START_MS)).isSameAs(third);
    assertThat(window.next(START_MS)).isSameAs(fourth);
  }

  @ParameterizedTest
  @CsvSource({"250, 1153", "251, 1024"})
  void itGrowsOnlyAfterAnOperationThatTookAnEighthOfTheTimeOutAtMost(long tookMs, long bytes) {
    Operation running = write(1024, true);
    write(1024, false);
    window.finished(running, OK, START_MS + tookMs);
    Map<String, Object> report = new HashMap<>();
    window.report(report);
    assertThat(report).containsEntry("window_bytes", bytes).containsEntry("operations_waiting", 1);
  }

  @Test
  void anOperationWaitsLessAfterASlowOneAndThatFades() {
    assertPatienceMs(1000);
    window.finished(write(100, true), OK, START_MS + 400);
    assertPatienceMs(400);
    window.finished(write(100, true), OK, START_MS);
    assertPatienceMs(800);
  }

  @Test
  void anOverdueOperationIsRefusedOnce() {
    write(1024, true);
    Operation waiting = write(1024, false);
    List<Operation> refused = new ArrayList<>();
    window.expire(START_MS + 1000, refused::add);
    window.expire(START_MS + 1001, refused::add);
    assertThat(refused).containsExactly(waiting);
  }

  @Test
  void aLoneReadKeepsAnyValueAndIsTimedFromWhenItGotIt() {
    Operation huge = readThatFinds(20_000);
    assertThat(window.keeps(huge, START_MS + 900)).isTrue();
    assertThat(window.keeps(readThatFinds(4), START_MS + 900)).isTrue();
    assertThat(window.keeps(readThatFinds(5), START_MS + 900)).isFalse();
    window.finished(huge, OK, START_MS + 1000);
    assertPatienceMs(1000);
  }
}
