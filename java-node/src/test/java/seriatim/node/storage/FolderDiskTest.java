package seriatim.node.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderDiskTest {
  @TempDir Path folder;

  @Test
  void aFileInTheWayOfAParentIsNamed() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertThatThrownBy(() -> FolderDisk.create(file.resolve("a/b")))
        .hasMessageContaining(file + " is a file, not a folder");
  }

  @Test
  void aFolderThatCouldNotBeLockedCanBeLockedLater() throws IOException {
    Path lock = Files.createDirectory(folder.resolve("lock"));
    assertThatThrownBy(() -> FolderDisk.create(folder)).isInstanceOf(IOException.class);
    Files.delete(lock);
    try (FolderDisk disk = FolderDisk.create(folder)) {
      assertThat(disk.freeBytes()).isBetween(1L, Disk.UNKNOWN_FREE_BYTES - 1);
    }
  }

  @Test
  void otherErrorsAreNotTakenForAFullDisk() throws IOException {
    try (FolderDisk disk = FolderDisk.create(folder)) {
      Disk.File file = disk.open("file");
      file.write(0, ByteBuffer.allocate(10));
      assertThatThrownBy(() -> file.read(4, ByteBuffer.allocate(7)))
          .hasMessage("the file ends at byte 10");
      file.close();
      assertThatThrownBy(() -> file.write(0, ByteBuffer.allocate(1)))
          .isInstanceOf(ClosedChannelException.class);
    }
  }

  @Test
  void theRoomInAFolderThatIsGoneIsUnknown() throws IOException {
    Path data = folder.resolve("data");
    try (FolderDisk disk = FolderDisk.create(data)) {
      Files.move(data, folder.resolve("moved"));
      assertThat(disk.freeBytes()).isEqualTo(Disk.UNKNOWN_FREE_BYTES);
    }
  }
}
