package seriatim.node.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Roster;
import seriatim.node.protocol.Version;

class StoreTest {
  private static final Identity IDENTITY =
      new Identity(new Cluster("c", Algorithm.SC_ABD, List.of("n1", "n2")), 0, 0x1234567890ABCDL);
  private static final StoreSettings UNPADDED = settings(1 << 20, 1 << 20, 0);
  private static final StoreSettings PADDED = settings(1 << 20, 1 << 20, 1 << 20);
  private static final StoreSettings EAGER = settings(1, 1 << 20, 0);
  private static final int KEYS = 12;

  private MemoryDisk disk;
  private Store store;
  private long time;
  private int commits;

  private static StoreSettings settings(long compactAfterBytes, int commitBytes, int paddingBytes) {
    return new StoreSettings(
        Long.MAX_VALUE, 100, compactAfterBytes, 1, commitBytes, 32 << 20, paddingBytes);
  }

  @BeforeEach
  void create() throws IOException {
    create(UNPADDED);
  }

  private void create(StoreSettings settings) throws IOException {
    disk = new MemoryDisk();
    time = 0;
    commits = 0;
    Store.create(disk, IDENTITY);
    store = Store.open(disk, settings);
  }

  private void put(int key) {
    store.reserve(++time);
    store.put(Key.of("k" + key), new Version(time, 1, ("v" + time).getBytes(UTF_8)));
  }

  private void commit() throws IOException {
    assertThat(++commits).as("commits, while waiting for something").isLessThan(5000);
    Commit commit = store.nextCommit();
    commit.write();
    store.committed(commit);
  }

  private static Map<String, String> contents(Store store) {
    Map<String, String> contents = new TreeMap<>();
    for (int key = 0; key < KEYS; key++) {
      Version version = store.latest(Key.of("k" + key));
      if (version.value() != null) {
        String value = new String(version.value(), UTF_8);
        contents.put("k" + key, value + "@" + version.time() + "." + version.writer());
      }
    }
    return contents;
  }

  private static Store reopen(byte[] log) throws IOException {
    return Store.open(MemoryDisk.holding(log), UNPADDED);
  }

  private long counter(String name) {
    Map<String, Object> report = new HashMap<>();
    store.report(report);
    return ((Number) report.get(name)).longValue();
  }

  /** Commits frames of several sizes, and returns the contents by the log's length after each. */
  private NavigableMap<Integer, Map<String, String>> writeFrames() throws IOException {
    NavigableMap<Integer, Map<String, String>> byLength = new TreeMap<>();
    for (int frame = 1; frame <= 5; frame++) {
      for (int key = 0; key < frame; key++) {
        put(2 * key + frame % 2);
      }
      commit();
      byLength.put(disk.log().length, contents(store));
    }
    return byLength;
  }

  @Test
  void aLogCutAtAnyByteReopensWithItsWholeFramesAndTakesMore() throws IOException {
    MemoryDisk fresh = new MemoryDisk();
    Store.create(fresh, IDENTITY);
    NavigableMap<Integer, Map<String, String>> byLength = writeFrames();
    byLength.put(fresh.log().length, Map.of());
    byte[] log = disk.log();
    for (int length = 0; length <= log.length; length++) {
      byte[] cut = Arrays.copyOf(log, length);
      if (length < byLength.firstKey()) {
        assertThatThrownBy(() -> reopen(cut)).hasMessageContaining("damaged");
        continue;
      }
      disk = MemoryDisk.holding(cut);
      store = Store.open(disk, UNPADDED);
      assertThat(contents(store)).isEqualTo(byLength.floorEntry(length).getValue());
      put(11);
      commit();
      assertThat(contents(reopen(disk.log()))).isEqualTo(contents(store)).containsKey("k11");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0x01, 0x80, 0xFF})
  void aFlipOfAnyByteUpToTheSealIsRefusedAndTheLogIsLeftAlone(int mask) throws IOException {
    int sealStart = writeFrames().lastKey();
    store.sealNow();
    for (int at = 0; at < disk.log().length; at++) {
      byte[] log = disk.log();
      log[at] = (byte) (log[at] ^ mask);
      if (at >= sealStart) {
        assertThat(contents(reopen(log))).isEqualTo(contents(store));
        continue;
      }
      MemoryDisk damaged = MemoryDisk.holding(log);
      assertThatThrownBy(() -> Store.open(damaged, EAGER))
          .isInstanceOf(FolderRefusedException.class)
          .hasMessageContaining("damaged at byte");
      assertThat(damaged.log()).isEqualTo(log);
    }
  }

  @Test
  void aSealedLogZeroedFromWithinAnyBodyToItsEndIsRefused() throws IOException {
    int start = disk.log().length;
    NavigableMap<Integer, Map<String, String>> byLength = writeFrames();
    store.sealNow();
    for (int end : byLength.keySet()) {
      for (int from = start + Frames.HEAD_BYTES; from < end; from++) {
        byte[] log = disk.log();
        Arrays.fill(log, from, log.length, (byte) 0);
        assertThatThrownBy(() -> reopen(log)).hasMessageContaining("damaged at byte " + start);
      }
      start = end;
    }
  }

  /** Writes until the log is padded well past its frames, and returns where they end. */
  private int writeUntilPadded() throws IOException {
    create(PADDED);
    do {
      put((int) (time % KEYS));
      commit();
    } while (disk.log().length < counter("log_bytes") + 200);
    return (int) counter("log_bytes");
  }

  @Test
  void aFrameTornAnywhereInThePaddingIsATornTailAndThePaddingAloneIsNot() throws IOException {
    int start = writeUntilPadded();
    Map<String, String> before = contents(store);
    byte[] padded = disk.log();
    assertThat(reopen(padded).tornBytes()).isZero();
    put(0);
    commit();
    assertThat(disk.log()).hasSameSizeAs(padded);
    int end = (int) counter("log_bytes");
    for (int from = start; from < end; from++) {
      for (int to = from + 1; to <= end; to++) {
        byte[] log = disk.log();
        System.arraycopy(padded, from, log, from, to - from);
        boolean whole = Arrays.equals(log, disk.log());
        assertThat(contents(reopen(log))).isEqualTo(whole ? contents(store) : before);
      }
    }
  }

  @Test
  void paddingDoesNotHideDamageThatZeroesTheEndOfTheLog() throws IOException {
    int end = writeUntilPadded();
    store.sealNow();
    byte[] log = disk.log();
    Arrays.fill(log, end - 1, (int) counter("log_bytes") + 50, (byte) 0);
    assertThatThrownBy(() -> reopen(log)).hasMessageContaining("damaged at byte");
  }

  @Test
  void aPowerCutAtAnyStepOfPaddingLosesNothingCommitted() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 1000; trial++) {
      create(PADDED);
      disk.failAfter(trial % 50, true);
      Map<String, String> committed = writeUntilTheDiskFails();
      disk.cutPower(random);
      assertThat(contents(Store.open(disk, PADDED))).isIn(committed, contents(store));
    }
  }

  @Test
  void aTornFrameWhoseValueIsACopyOfTheLogIsStillATornTail() throws IOException {
    writeFrames();
    Map<String, String> before = contents(store);
    int start = disk.log().length;
    store.put(Key.of("k0"), new Version(99, 0, disk.log()));
    commit();
    byte[] log = disk.log();
    Arrays.fill(log, start, start + Frames.HEAD_BYTES, (byte) 0);
    assertThat(contents(reopen(log))).isEqualTo(before);
  }

  @Test
  void aLaterFormatIsRefusedByItsNumber() {
    ByteBuffer log = ByteBuffer.wrap(disk.log()).putShort(8, (short) 3);
    int checked = log.getShort(10) - 4;
    log.putInt(checked, Frames.checksum(log, 0, checked));
    assertThatThrownBy(() -> reopen(log.array())).hasMessageContaining("format version 3");
  }

  @Test
  void aPowerCutWhileTheFormatIsRaisedLosesNothing() throws IOException {
    Roster roster = new Roster(Roster.Standing.VOTING, Epochs.NONE.raise(1, 77));
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      create(UNPADDED);
      put(0);
      commit();
      assertThat(disk.log()[9]).isEqualTo((byte) 1);
      store.setRoster(roster);
      disk.failAfter(trial % 6, true);
      assertThatThrownBy(this::commit).isInstanceOf(IOException.class);
      disk.cutPower(random);
      store = Store.open(disk, UNPADDED);
      assertThat(contents(store)).containsOnlyKeys("k0");
      store.setRoster(roster);
      put(1);
      commit();
      assertThat(disk.log()[9]).isEqualTo((byte) 2);
      assertThat(reopen(disk.log()).roster()).isEqualTo(roster);
    }
  }

  @Test
  void whatAKilledProcessLeftInTheCacheIsSyncedBeforeItIsServed() throws IOException {
    put(0);
    disk.failAfter(1, true);
    assertThatThrownBy(this::commit).isInstanceOf(IOException.class);
    disk.repair();
    Map<String, String> served = contents(Store.open(disk, EAGER));
    disk.cutPower();
    assertThat(contents(Store.open(disk, EAGER))).isEqualTo(served).containsKey("k0");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aFailedWriteOrSyncNeverCountsAsSynced(int goodSteps) {
    byte[] before = disk.log();
    put(0);
    Commit commit = store.nextCommit();
    disk.failAfter(goodSteps, false);
    assertThatThrownBy(commit::write).isInstanceOf(IOException.class);
    assertThatThrownBy(() -> store.committed(commit)).isInstanceOf(IllegalStateException.class);
    assertThat(store.synced(Key.of("k0"))).isSameAs(Version.NONE);
    assertThat(store.nextCommit()).isNull();
    assertThat(disk.log()).isEqualTo(before);
  }

  @Test
  void aPutDuringACommitWaitsForTheNext() throws IOException {
    put(0);
    Commit first = store.nextCommit();
    put(0);
    first.write();
    store.committed(first);
    assertThat(store.synced(Key.of("k0")).time()).isEqualTo(1);
    commit();
    assertThat(store.synced(Key.of("k0")).time()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kill", "drop", "tear", "tear again"})
  void aCrashAtAnyStepOfCompactionLosesNothingCommitted(String crash) throws IOException {
    Random random = new Random(crash.hashCode());
    long compactions = 0;
    for (int steps = 0; compactions < 3; steps++) {
      create(settings(1, 1 << 20, 1 << 20));
      store.meet(1, 77);
      for (int key = 0; key < KEYS; key++) {
        put(key);
      }
      commit();
      disk.failAfter(steps, true);
      Map<String, String> committed = writeUntilTheDiskFails();
      compactions = counter("compactions");
      switch (crash) {
        case "kill" -> disk.repair();
        case "drop" -> disk.cutPower();
        default -> disk.cutPower(random);
      }
      Store recovered = Store.open(disk, EAGER);
      assertThat(contents(recovered)).as("step %d", steps).isIn(committed, contents(store));
      assertThat(recovered.recoveredCeiling()).isGreaterThanOrEqualTo(store.ceiling());
      assertThat(recovered.incarnationOf(1)).isEqualTo(77);
      assertThat(disk.exists("log.new")).isFalse();
      store = recovered;
      put(0);
      commit();
      disk.cutPower();
      assertThat(contents(Store.open(disk, EAGER))).isEqualTo(contents(store));
    }
  }

  private Map<String, String> writeUntilTheDiskFails() {
    while (true) {
      Map<String, String> committed = contents(store);
      put((int) (time * 5 % 7));
      try {
        commit();
      } catch (IOException e) {
        return committed;
      }
    }
  }

  @Test
  void aCrashAtAnyStepOfInitLeavesAWholeLogOrNone() throws IOException {
    for (int steps = 0; steps < 8; steps++) {
      MemoryDisk folder = new MemoryDisk();
      folder.failAfter(steps, true);
      assertThatThrownBy(() -> Store.create(folder, IDENTITY)).isInstanceOf(IOException.class);
      folder.cutPower(new Random(steps * 7919L));
      if (!folder.exists("log")) {
        Store.create(folder, IDENTITY);
      }
      assertThat(Store.open(folder, EAGER).identity()).isEqualTo(IDENTITY);
    }
  }

  @Test
  void theLogFollowsTheLiveDataAndItsCompactedPartCannotPassForATornTail() throws IOException {
    create(EAGER);
    while (counter("compactions") < 200) {
      put((int) (time % KEYS));
      commit();
      assertThat(disk.log().length).isLessThan(2000);
    }
    assertThat(contents(reopen(disk.log()))).isEqualTo(contents(store)).hasSize(KEYS);
    byte[] cut = Arrays.copyOf(disk.log(), disk.log().length - 1);
    assertThatThrownBy(() -> reopen(cut)).hasMessageContaining("were once whole");
  }

  @Test
  void aStalledDiskShowsAsABacklog() throws IOException {
    byte[] value = new byte[1 << 20];
    for (int i = 1; i <= 32; i++) {
      assertThat(store.isBacklogged()).isFalse();
      store.put(Key.of("k" + i), new Version(i, 0, value));
    }
    assertThat(store.isBacklogged()).isTrue();
    commit();
    assertThat(store.isBacklogged()).isFalse();
  }

  @Test
  void aFullCommitLeavesTheRestUnsyncedForTheNextOnesAlsoDuringCompaction() throws IOException {
    create(settings(1, 1, 0));
    while (counter("compactions") < 3) {
      for (int key = 0; key < KEYS; key++) {
        put(key);
      }
      for (int key = 0; key < KEYS; key++) {
        Key name = Key.of("k" + key);
        assertThat(store.synced(name)).isNotSameAs(store.latest(name));
        commit();
        assertThat(store.synced(name)).isSameAs(store.latest(name));
        assertThat(reopen(disk.log()).latest(name).time()).isEqualTo(store.latest(name).time());
      }
      assertThat(contents(reopen(disk.log()))).isEqualTo(contents(store));
    }
  }
}
