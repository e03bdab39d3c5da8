package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Roster;
import seriatim.node.protocol.Version;
import seriatim.node.storage.FolderDisk;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;

/** Every later release must pass these, on the same files: see docs/node-formats.md. */
class FormatTwoTest extends Transcripts {
  private static final long EPOCH = 0x4444444444444444L;

  @ParameterizedTest
  @CsvSource({"data, VOTING, 2", "copying, COPYING, 1"})
  void theDataFoldersOpen(String name, Roster.Standing standing, int registers) throws IOException {
    Files.write(root.resolve("log"), fixture("/format-2/" + name + "/log"));
    try (FolderDisk folder = FolderDisk.existing(root);
        Store store = Store.open(folder, StoreSettings.DEFAULT)) {
      assertThat(store.roster()).isEqualTo(new Roster(standing, Epochs.NONE.raise(1, EPOCH)));
      assertThat(store.recoveredCeiling()).isEqualTo(4096);
      assertThat(
              IntStream.range(0, store.registerCount()).mapToObj(store::keyAt).map(store::synced))
          .usingRecursiveFieldByFieldElementComparator()
          .isEqualTo(
              List.of(
                      new Version(7, 1, "two".getBytes(UTF_8)),
                      new Version(9, 1, EPOCH, "new".getBytes(UTF_8)))
                  .subList(0, registers));
    }
  }

  @Test
  void thePeerTranscriptReplays() throws IOException {
    Files.write(root.resolve("log"), fixture("/format-2/data/log"));
    playPeer(
        config(1, root).peer("n3", closeLater(new Relay()).address()),
        script("/format-2/peer.txt"));
  }
}
