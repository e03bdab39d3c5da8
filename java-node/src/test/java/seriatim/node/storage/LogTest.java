package seriatim.node.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Roster;
import seriatim.node.protocol.Version;

/** The log's use of the disk, to the byte. It starts longer than its padding, and with none. */
class LogTest {
  private static final int PADDING = 4096;
  private static final int EMPTY_FRAME = 32;

  private final MemoryDisk disk = new MemoryDisk();
  private Log log;

  @BeforeEach
  void create() throws IOException {
    Log.create(disk, MemoryDisk.ALONE, frame(2 * PADDING));
    log = Log.open(disk, PADDING, batch -> {});
  }

  /** A batch whose frame has this length. */
  private static Batch frame(int bytes) {
    Batch batch = new Batch(1, new long[1], Roster.ORIGINAL);
    if (bytes > EMPTY_FRAME) {
      batch.add(Key.of("k"), new Version(1, 0, new byte[bytes - 48]));
    }
    assertThat(Frames.HEAD_BYTES + batch.bytes()).isEqualTo(bytes);
    return batch;
  }

  private Commit.Result written(Batch news, Batch copied) throws IOException {
    Commit commit = new Commit(log, news, List.of(), true, copied, false);
    commit.write();
    return commit.result();
  }

  @ParameterizedTest
  @CsvSource({"1024, 3072", "1025, 0"})
  void onlySmallFramesArePaddedFor(int bytes, long padded) throws IOException {
    log.commit(frame(bytes));
    assertThat(log.paddedBytes()).isEqualTo(padded).isEqualTo(disk.log().length - log.bytes());
    assertThat(Log.open(disk, PADDING, batch -> {}).paddedBytes()).isEqualTo(padded);
  }

  @Test
  void theLastSixteenthOfThePaddingIsKeptForFramesWithNoRegisters() throws IOException {
    for (int i = 0; i < 30; i++) {
      log.commit(frame(128));
    }
    assertThat(log.paddedBytes()).isEqualTo(256);
    disk.leaveRoom(0, false);
    assertThat(log.commit(frame(49))).isFalse();
    for (int i = 0; i < 8; i++) {
      assertThat(log.commit(frame(EMPTY_FRAME))).isTrue();
    }
    assertThat(log.commit(frame(EMPTY_FRAME))).isFalse();
  }

  @Test
  void paddingThatFitsOnlyInPartIsUsed() throws IOException {
    disk.leaveRoom(128 + 256, false);
    assertThat(log.commit(frame(128))).isTrue();
    assertThat(log.paddedBytes()).isEqualTo(256);
  }

  @ParameterizedTest
  @CsvSource({"false, 500", "true, 0"})
  void aFrameThatDidNotFitLeavesPaddingOrNothing(boolean copyOnWrite, long padded)
      throws IOException {
    disk.copyOnWrite(copyOnWrite);
    disk.leaveRoom(500, false);
    assertThat(log.commit(frame(2000))).isFalse();
    assertThat(log.paddedBytes()).isEqualTo(padded);
    disk.cutPower();
    Log again = Log.open(disk, PADDING, batch -> {});
    assertThat(again.tornBytes()).isZero();
    assertThat(again.paddedBytes()).isEqualTo(padded);
  }

  @Test
  void noFrameOfANewerFormatGoesUnderAHeaderThatCouldNotBeRaised() throws IOException {
    log.commit(frame(128));
    byte[] before = disk.log();
    disk.refuseOneWrite();
    assertThat(log.commit(new Batch(1, new long[1], Roster.REPLACEMENT))).isFalse();
    assertThat(disk.log()).isEqualTo(before);
  }

  @Test
  void aTornTailIsCountedAndCutOff() throws IOException {
    long whole = log.bytes();
    log.commit(frame(2000));
    MemoryDisk torn = MemoryDisk.holding(Arrays.copyOf(disk.log(), (int) whole + 1997));
    assertThat(Store.open(torn, StoreSettings.DEFAULT).tornBytes()).isEqualTo(1997);
    assertThat(Store.open(torn, StoreSettings.DEFAULT).tornBytes()).isZero();
  }

  @Test
  void framesAreReadWhereverTheyLieInTheReadersWindow() throws IOException {
    List<Integer> lengths = new ArrayList<>(List.of(2 * PADDING));
    lengths.addAll(List.of((1 << 20) - (int) log.bytes() - 8, 700_000, 700_001, 5 << 20, 49));
    for (int bytes : lengths.subList(1, lengths.size())) {
      log.commit(frame(bytes));
    }
    List<Integer> read = new ArrayList<>();
    Log.open(disk, PADDING, batch -> read.add(Frames.HEAD_BYTES + batch.bytes()));
    assertThat(read).isEqualTo(lengths);
  }

  @Test
  void aSuccessorIsSyncedAfterEachMebibyteAndTakesTheNextGeneration() throws IOException {
    log.copy(frame(1 << 20), false);
    for (int quarters : List.of(1, 2, 3, 0, 1)) {
      log.copy(frame(1 << 18), false);
      assertThat(disk.unsyncedBytes("log.new")).isEqualTo(quarters << 18);
    }
    log.copy(frame(100), true);
    assertThat(disk.openFiles()).isOne();
    assertThat(LogHeader.read(disk.open("log")).generation()).isOne();
  }

  @Test
  void newsThatDoNotFitTakeTheRoomOfTheSuccessor() throws IOException {
    log.commit(frame(128));
    log.copy(frame(9000), false);
    disk.leaveRoom(0, true);
    Commit.Result result = written(frame(5000), frame(100));
    assertThat(result.stored()).isTrue();
    assertThat(result.abandoned()).isTrue();
    assertThat(disk.exists("log.new")).isFalse();
    assertThat(disk.openFiles()).isOne();
  }

  @Test
  void theRoomIsMeasuredOnlyWhenTheLogGrowsOrSomethingDoesNotFit() throws IOException {
    disk.leaveRoom(PADDING + 100, true);
    assertThat(written(frame(128), null).freeBytes()).isEqualTo(100);
    disk.leaveRoom(0, true);
    assertThat(written(frame(128), null).freeBytes()).isEqualTo(100);
    assertThat(written(frame(5000), null).freeBytes()).isZero();
  }

  @Test
  void closingDuringACompactionClosesBothFiles() throws IOException {
    log.copy(frame(100), false);
    log.close();
    assertThat(disk.openFiles()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void anErrorAtAnyStepOfAStartLosesNothingAndLeavesNothingOpen(int goodSteps) throws IOException {
    log.close();
    disk.failAfter(goodSteps, false);
    assertThatThrownBy(() -> Store.open(disk, StoreSettings.DEFAULT))
        .hasMessage("Input/output error");
    assertThat(disk.openFiles()).isZero();
    assertThat(Store.open(disk, StoreSettings.DEFAULT).registerCount()).isOne();
  }

  @Test
  void anErrorInUndoingAFailedCommitIsReportedWithIt() {
    disk.failAfter(0, true);
    assertThatThrownBy(() -> log.commit(frame(128)))
        .satisfies(error -> assertThat(error.getSuppressed()).hasSize(1));
  }
}
