package seriatim.node.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Request;
import seriatim.node.protocol.Version;

/** A store on a disk that runs out of room, and that may or may not say how much it has. */
class FullDiskTest {
  private static final StoreSettings SETTINGS =
      new StoreSettings(Long.MAX_VALUE, 100, 4000, 128, 1 << 20, 32 << 20, 4096);
  private static final int KEYS = 40;

  private final Map<Key, Long> acknowledged = new HashMap<>();
  private MemoryDisk disk;
  private Store store;
  private long time;
  private int steps;

  @BeforeEach
  void fill() throws IOException {
    disk = new MemoryDisk();
    acknowledged.clear();
    steps = 0;
    store = disk.newStore(SETTINGS);
    for (int i = 0; i < KEYS; i++) {
      assertThat(write(300)).isNull();
    }
  }

  /** Writes the next register. Returns why that was refused or is not stored, or else null. */
  private String write(int bytes) throws IOException {
    Key key = Key.of("k" + ++time % KEYS);
    String objection = store.objectionTo(new Request(key, new byte[bytes], 0));
    if (objection != null) {
      return objection;
    }
    store.reserve(time);
    store.put(key, new Version(time, 0, new byte[bytes]));
    work();
    acknowledged.put(key, store.synced(key).time());
    return store.synced(key).time() == time ? null : store.diskTrouble();
  }

  private void work() throws IOException {
    for (Commit commit = nextCommit(); commit != null; commit = nextCommit()) {
      commit.write();
      store.committed(commit);
    }
  }

  private Commit nextCommit() {
    assertThat(++steps).as("steps, while waiting for something").isLessThan(10_000);
    return store.nextCommit();
  }

  private void look(int times) throws IOException {
    for (int i = 0; i < times; i++) {
      store.lookForRoom();
      work();
    }
  }

  private void restart() throws IOException {
    store = Store.open(disk, SETTINGS);
    acknowledged.forEach(
        (key, stamp) -> assertThat(store.synced(key).time()).isGreaterThanOrEqualTo(stamp));
  }

  private long compactions() {
    Map<String, Object> report = new HashMap<>();
    store.report(report);
    return (Long) report.get("compactions");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void withNoRoomToCompactItFillsTheLogThenRefusesWritesAndRecovers(boolean tells)
      throws IOException {
    while (disk.log().length < 26_000) {
      assertThat(write(300)).isNull();
    }
    disk.leaveRoom(8000, tells);
    String trouble = null;
    int written = -1;
    for (; trouble == null; written++) {
      trouble = write(300);
    }
    assertThat(written).isGreaterThan(15);
    assertThat(trouble).startsWith("the disk is full, so writes");
    assertThat(disk.exists("log.new")).isFalse();

    disk.cutPower();
    restart();
    for (int i = 0; i < 3; i++) {
      time += 100;
      store.reserve(time);
      look(1);
      assertThat(store.covers(time)).isTrue();
      assertThat(store.objectionTo(new Request(Key.of("k0"), null, 0))).isNull();
    }

    disk.leaveRoom(60_000, tells);
    look(25);
    assertThat(store.diskTrouble()).isNull();
    assertThat(compactions()).isPositive();
    assertThat(write(300)).isNull();
    restart();
  }

  @Test
  void whenRoomRunsShortItCompactsWhileThatStillFits() throws IOException {
    disk.leaveRoom(24_000, true);
    for (int i = 0; i < 500; i++) {
      assertThat(write(300)).isNull();
    }
    assertThat(compactions()).isGreaterThan(10);
  }

  @Test
  void withNoRoomEvenForTheCeilingItStartsAndRefusesReadsUntilThereIs() throws IOException {
    disk.leaveRoom(0, false);
    Request read = new Request(Key.of("k0"), null, 0);
    while (store.objectionTo(read) == null) {
      store.reserve(time += 100);
      work();
    }
    assertThat(store.covers(time + 100)).isFalse();
    store.sealNow();
    restart();
    assertThat(store.objectionTo(read)).startsWith("the disk is full, so reads and writes");
    assertThat(store.covers(store.recoveredCeiling() + 1)).isFalse();
    disk.leaveRoom(10_000, false);
    look(1);
    assertThat(store.objectionTo(read)).isNull();
    assertThat(store.covers(store.recoveredCeiling() + 1)).isTrue();
  }

  @Test
  void aPowerCutAtAnyStepOnAFullDiskLosesNothingAcknowledged() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      fill();
      disk.leaveRoom(random.nextInt(30_000), false);
      disk.failAfter(random.nextInt(120), true);
      try {
        for (int i = 0; i < 100; i++) {
          write(random.nextBoolean() ? 100 : 2500);
          look(1);
        }
      } catch (IOException e) {
        assertThat(e).hasMessage("Input/output error");
      }
      disk.cutPower(random);
      restart();
    }
  }

  @Test
  void theRoomThatItAsksForCuresItThoughMuchWaitsToBeStored() throws IOException {
    disk.leaveRoom(0, true);
    for (int i = 0; i < 3; i++) {
      store.put(Key.of("large" + i), new Version(++time, 0, new byte[1 << 20]));
    }
    work();
    String trouble = write(1);
    assertThat(trouble).matches("the disk is full, so writes are refused; it needs \\d+ MiB free");
    disk.leaveRoom(Long.parseLong(trouble.replaceAll("\\D", "")) << 20, true);
    look(25);
    assertThat(store.diskTrouble()).isNull();
    assertThat(write(300)).isNull();
  }
}
