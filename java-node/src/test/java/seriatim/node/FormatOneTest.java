package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Version;
import seriatim.node.storage.FolderDisk;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;

/** Every later release must pass these, on the same files: see docs/node-formats.md. */
class FormatOneTest extends LocalNodes {
  private static final String HEARTBEAT = "0000001104";

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = FormatOneTest.class.getResourceAsStream("/format-1/" + name)) {
      return in.readAllBytes();
    }
  }

  private static List<String> script(String name) throws IOException {
    String text = new String(fixture(name), UTF_8);
    List<String> lines = text.lines().filter(l -> !l.isEmpty() && !l.startsWith("#")).toList();
    assertThat(lines).hasSizeGreaterThan(20);
    return lines;
  }

  @Test
  void theDataFolderOpens() throws IOException {
    Files.write(root.resolve("log"), fixture("data/log"));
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
    for (String line : script("client.txt")) {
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
    Files.write(root.resolve("log"), fixture("data/log"));
    List<String> script = script("peer.txt");
    ServerSocket n2 = closeLater(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    Node n1 = closeLater(Node.start(config(1, root).peer("n2", "" + n2.getLocalPort())));
    Map<String, Wire> wires = new HashMap<>();
    for (String line : script) {
      String dialler = line.substring(0, 2);
      if (!wires.containsKey(dialler)) {
        Wire opened = dialler.equals("n1") ? new Wire(n2.accept()) : new Wire(n1.peerAddress());
        wires.put(dialler, closeLater(opened));
      }
      Wire wire = wires.get(dialler);
      String hex = line.substring(4).replace(" ", "");
      if (line.charAt(2) == '>') {
        wire.socket.getOutputStream().write(HexFormat.of().parseHex(hex));
        continue;
      }
      String frame;
      do {
        frame = HexFormat.of().formatHex(wire.frame());
        keepAlive(frame, wire);
      } while (frame.startsWith(HEARTBEAT) && !hex.startsWith(HEARTBEAT));
      assertThat(frame).matches(hex);
    }
  }

  /** Both members know the same incarnations, so a heartbeat can be sent straight back. */
  private static void keepAlive(String frame, Wire wire) throws IOException {
    if (frame.startsWith(HEARTBEAT)) {
      wire.socket.getOutputStream().write(HexFormat.of().parseHex(frame));
    }
  }
}
