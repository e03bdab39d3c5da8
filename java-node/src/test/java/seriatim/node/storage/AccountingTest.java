package seriatim.node.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Request;
import seriatim.node.protocol.Version;

/**
 * What a store counts, and when it gives the disk work. A register costs 160 bytes besides its key
 * and value, and its record in the log 15.
 */
class AccountingTest {
  private static final StoreSettings SETTINGS = new StoreSettings(1000, 100, 2000, 1, 200, 300, 0);

  private final MemoryDisk disk = new MemoryDisk();
  private Store store;
  private long time;

  AccountingTest() throws IOException {
    store = disk.newStore(SETTINGS);
  }

  private void put(String key, int bytes) {
    store.put(Key.of(key), new Version(++time, 0, new byte[bytes]));
  }

  private String objection(String key, int bytes) {
    return store.objectionTo(new Request(Key.of(key), new byte[bytes], 0));
  }

  private void finish(Commit commit) throws IOException {
    commit.write();
    store.committed(commit);
  }

  private Map<String, Object> report() {
    Map<String, Object> report = new HashMap<>();
    store.report(report);
    return report;
  }

  @Test
  void theLimitOnStoredBytesHoldsExactlyAndNeverRefusesAWriteThatAddsNothing() {
    put("one", 300);
    put("one", 137);
    assertThat(report()).containsEntry("stored_bytes", 300L);
    assertThat(objection("two", 537)).isNull();
    assertThat(objection("two", 538)).startsWith("the store is full");
    assertThat(objection("one", 837)).isNull();
    assertThat(objection("one", 838)).startsWith("the store is full");

    put("two", 5000);
    assertThat(objection("two", 5000)).isNull();
    assertThat(objection("two", 5001)).startsWith("the store is full");
  }

  @Test
  void theLiveDataIsEachRegistersLatestRecord() {
    Table table = new Table();
    table.put(Key.of("one"), new Version(1, 0, new byte[500]));
    table.put(Key.of("one"), new Version(2, 0, new byte[82]));
    table.put(Key.of("two"), new Version(3, 0, 77, new byte[74]));
    assertThat(table.recordBytes()).isEqualTo(200);
  }

  @Test
  void aWriteMustFitOnTheDiskBesideWhatIsBeingCommittedAndWhatWaits() throws IOException {
    disk.leaveRoom(32 + 500, true);
    store = Store.open(disk, SETTINGS);
    put("a", 68);
    assertThat(store.nextCommit().batch.bytes()).isEqualTo(100);
    put("b", 34);
    assertThat(objection("three", 345)).isNull();
    assertThat(objection("three", 346)).startsWith("the disk is full");
  }

  @Test
  void aRegisterThatIsWrittenAgainWaitsOnceAndACommitStopsAtItsSize() throws IOException {
    for (int i = 0; i < 10; i++) {
      put("a", 84);
      put("b", 84);
    }
    put("c", 83);
    assertThat(store.isBacklogged()).isFalse();
    put("c", 84);
    assertThat(store.isBacklogged()).isTrue();
    Commit commit = store.nextCommit();
    assertThat(commit.batch.keys).containsExactly(Key.of("a"), Key.of("b"));
    finish(commit);
    assertThat(report()).containsEntry("commits", 2L);
  }

  @Test
  void theCeilingRisesOnceMoreThanHalfTheReserveIsUsed() throws IOException {
    store.reserve(50);
    assertThat(store.nextCommit()).isNull();
    store.reserve(51);
    assertThat(store.ceiling()).isEqualTo(100);
    finish(store.nextCommit());
    assertThat(store.ceiling()).isEqualTo(151);
  }

  @Test
  void aTailThatHoldsRegistersIsSealedOnce() throws IOException {
    put("a", 1000);
    finish(store.nextCommit());
    assertThat(store.nextCommit()).isNull();
    store.seal();
    finish(store.nextCommit());
    store.seal();
    assertThat(store.nextCommit()).isNull();
  }

  @Test
  void aCompactionCopiesAtLeastTwiceAsFastAsWritesCome() throws IOException {
    for (int key = 10; key < 70; key++) {
      put("k" + key, 83);
      finish(store.nextCommit());
    }
    assertThat(report()).containsEntry("compactions", 0L);
    int during = 0;
    for (int i = 0; i < 100 && report().get("compactions").equals(0L); i++) {
      put("k10", 83);
      finish(store.nextCommit());
      during += disk.exists("log.new") ? 1 : 0;
    }
    assertThat(report()).containsEntry("compactions", 1L);
    assertThat(during).isBetween(1, 30);
  }
}
