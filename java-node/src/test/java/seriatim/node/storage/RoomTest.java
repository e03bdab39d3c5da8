package seriatim.node.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.node.protocol.Roster;

/** What a store makes of the free room. With this padding, the margin is 1,024 bytes. */
class RoomTest {
  private Room room = room(4096);

  private static Room room(int paddingBytes) {
    return new Room(new StoreSettings(Long.MAX_VALUE, 100, 100_000, 1, 1, 1, paddingBytes));
  }

  private void finds(long freeBytes) throws IOException {
    MemoryDisk disk = new MemoryDisk();
    Store.create(disk, MemoryDisk.ALONE);
    disk.leaveRoom(freeBytes, true);
    Batch none = new Batch(1, new long[1], Roster.ORIGINAL);
    Commit look = new Commit(Log.open(disk, 0, batch -> {}), none, List.of(), false, null, false);
    room.commitBegun();
    look.write();
    room.committed(look, false);
  }

  @ParameterizedTest
  @CsvSource({
    "1000000, 120000, false, false",
    "1000000, 120001, true,  false",
    "46384,   20000,  false, false",
    "46383,   20000,  true,  false",
    "46383,   15000,  false, false",
    "11025,   15001,  true,  false",
    "11024,   15001,  false, true"
  })
  void aCompactionOf10000LiveBytesStartsSoonerWhenRoomIsShortAndOnlyIfItFits(
      long free, long logBytes, boolean starts, boolean waits) throws IOException {
    finds(free);
    assertThat(room.startsCompaction(logBytes, 10_000)).isEqualTo(starts);
    room.look();
    assertThat(room.isLookDue()).isEqualTo(waits);
  }

  @Test
  void afterARefusalItKeepsLookingUntilTwoOfTheLargestValuesFit() throws IOException {
    finds(5000);
    assertThat(room.admits(3976)).isTrue();
    assertThat(room.trouble(0, 0)).isNull();
    assertThat(room.admits(3977)).isFalse();

    finds(1024 + (2 << 20) - 1);
    room.look();
    assertThat(room.isLookDue()).isTrue();
    assertThat(room.trouble(0, 0)).contains("writes that do not fit are refused");
    finds(1024 + (2 << 20));
    room.look();
    assertThat(room.isLookDue()).isFalse();
    assertThat(room.trouble(0, 0)).isNull();
  }

  @Test
  void theCureCoversWhatWaitsACompactionAndThePaddingOfBothLogs() throws IOException {
    room = room(1 << 20);
    finds(0);
    room.admits(1);
    assertThat(room.trouble(0, 0)).endsWith("it needs 5 MiB free");
    assertThat(room.trouble(10 << 20, 3 << 20)).endsWith("it needs 16 MiB free");
  }
}
