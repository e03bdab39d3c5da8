package seriatim.systems.scabd.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import seriatim.node.storage.Disk;
import seriatim.systems.scabd.Sightings;

class SimDiskTest {
  private static String content(SimDisk disk, String name) throws IOException {
    if (!disk.exists(name)) {
      return "missing";
    }
    Disk.File file = disk.open(name);
    ByteBuffer bytes = ByteBuffer.allocate((int) file.size());
    file.read(0, bytes);
    return new String(bytes.array(), UTF_8).replace('\0', '0');
  }

  private static Set<String> afterPowerCuts(boolean syncFolder) throws IOException {
    Set<String> seen = new TreeSet<>();
    for (int seed = 0; seed < 500; seed++) {
      SimDisk disk = new SimDisk(new Sightings());
      Disk.File file = disk.open("log");
      file.write(0, UTF_8.encode("ab"));
      file.sync();
      if (syncFolder) {
        disk.syncFolder();
      }
      file.write(2, UTF_8.encode("cd"));
      assertThat(content(disk, "log")).isEqualTo("abcd");
      disk.losePower(new SplittableRandom(seed));
      seen.add(content(disk, "log"));
    }
    return seen;
  }

  @Test
  void aPowerCutKeepsWhatIsSyncedAndDropsOrTearsTheRest() throws IOException {
    assertThat(afterPowerCuts(true))
        .containsExactlyInAnyOrder("ab", "abc", "abcd", "ab0", "ab0d", "ab00");
  }

  @Test
  void aFileWhoseFolderWasNotSyncedMayVanish() throws IOException {
    assertThat(afterPowerCuts(false)).contains("missing", "abcd");
  }
}
