package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** For tests that hold the node to saved files of a format. */
abstract class Transcripts extends LocalNodes {
  static byte[] fixture(String name) throws IOException {
    try (InputStream in = Transcripts.class.getResourceAsStream(name)) {
      return in.readAllBytes();
    }
  }

  static List<String> script(String name) throws IOException {
    String text = new String(fixture(name), UTF_8);
    List<String> lines = text.lines().filter(l -> !l.isEmpty() && !l.startsWith("#")).toList();
    assertThat(lines).hasSizeGreaterThan(20);
    return lines;
  }

  /** Plays n2 against an n1 that runs with {@code config}, and whose clock nothing else moves. */
  void playPeer(NodeConfig config, List<String> script) throws IOException {
    ServerSocket n2 = closeLater(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    Node n1 = closeLater(Node.start(config.noMaxLag().peer("n2", "" + n2.getLocalPort())));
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
      } while (isHeartbeat(frame) && !isHeartbeat(hex));
      assertThat(frame).matches(hex);
    }
  }

  private static boolean isHeartbeat(String frame) {
    return frame.startsWith("04", 8);
  }

  /** Both members know the same, so a heartbeat can be sent straight back. */
  private static void keepAlive(String frame, Wire wire) throws IOException {
    if (isHeartbeat(frame)) {
      wire.socket.getOutputStream().write(HexFormat.of().parseHex(frame));
    }
  }
}
