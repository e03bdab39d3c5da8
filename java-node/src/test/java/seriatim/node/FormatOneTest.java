package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Version;
import seriatim.node.storage.FolderDisk;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;

/** Every later release must pass these, on the same files: see docs/node-formats.md. */
class FormatOneTest extends Transcripts {
  @Test
  void theDataFolderOpens() throws IOException {
    Files.write(root.resolve("log"), fixture("/format-1/data/log"));
    try (FolderDisk folder = FolderDisk.existing(root);
        Store store = Store.open(folder, StoreSettings.DEFAULT)) {
      assertThat(store.identity().cluster().name()).isEqualTo("fixture");
      assertThat(store.identity().id()).isEqualTo("n1");
      assertThat(store.incarnationOf(1)).isEqualTo(0x2222222222222222L);
      assertThat(store.recoveredCeiling()).isEqualTo(4096);
      assertThat(List.of("x", "empty", "bin\0\r\n"))
          .map(key -> store.synced(Key.of(key)))
          .usingRecursiveFieldByFieldElementComparator()
          .containsExactly(
              new Version(7, 1, "two".getBytes(UTF_8)),
              new Version(2, 0, new byte[0]),
              new Version(4, 0, new byte[] {0, '\r', '\n'}));
    }
  }

  @Test
  void theClientTranscriptReplays() throws IOException {
    Wire wire = connect(single(config -> config.secret("sesame")));
    for (String line : script("/format-1/client.txt")) {
      String text = line.substring(2);
      if (text.contains("HELLO")) {
        continue; // The first release refused this command. HelloTest has its replies.
      }
      if (line.startsWith(">")) {
        wire.send(text.replace("|", "\r\n"));
      } else if (text.endsWith("*")) {
        assertThat(wire.line()).startsWith(text.substring(0, text.length() - 1));
      } else {
        assertThat(wire.line()).isEqualTo(text);
      }
    }
    assertThat(wire.rest()).isEmpty();
  }

  @Test
  void thePeerTranscriptReplays() throws IOException {
    Files.write(root.resolve("log"), fixture("/format-1/data/log"));
    // The node's own hellos now offer later versions too. The peer's do not, so version 1 is
    // spoken.
    playPeer(
        config(1, root),
        script("/format-1/peer.txt").stream()
            .map(line -> line.charAt(2) == '<' ? line.replace(" 0101 ", " 01.. ") : line)
            .toList());
  }

  @Test
  void aFolderStaysInFormatOneWhileNoMemberIsReplaced() throws Exception {
    Node node = single(config -> config.compactAfterBytes(1));
    for (int i = 0; i < 20; i++) {
      node.set("k", "v");
    }
    stop(1);
    assertThat(Files.readAllBytes(data(1).resolve("log")))
        .startsWith("SCABDLOG\0\1".getBytes(UTF_8));
  }
}
