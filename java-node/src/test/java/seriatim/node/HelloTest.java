package seriatim.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How client libraries open a connection, the replies of RESP3, and transactions. */
class HelloTest extends LocalNodes {
  private static final String SERVER =
      "$6|server|$5|scabd|$7|version|$5|0.0.0|$5|proto|:%d|$2|id|:1|$4|mode|$10|standalone|"
          + "$4|role|$6|master|$7|modules|*0|";

  /** Sends inline commands on a new connection. In both directions "|" stands for CR LF. */
  private String exchange(Node node, String commands) throws IOException {
    Wire wire = connect(node).send(commands.replace("|", "\r\n"));
    wire.socket.shutdownOutput();
    return wire.rest().replace("\r\n", "|");
  }

  private List<String> codes(Node node, String commands) throws IOException {
    return Arrays.stream(exchange(node, commands).split("\\|"))
        .map(line -> line.split(" ", 2)[0])
        .toList();
  }

  @Test
  void helloChoosesTheFormOfNilAndOfMaps() throws IOException {
    String probes = "GET k|CONFIG GET save|CONFIG GET x|CLIENT GETNAME|";
    assertThat(
            exchange(
                single(c -> c), "HELLO|HELLO 3 SETNAME me|" + probes + "HELLO|HELLO 2|" + probes))
        .isEqualTo(
            ("*14|" + SERVER.formatted(2))
                + ("%7|" + SERVER.formatted(3))
                + "_|%1|$4|save|$0||%0|$2|me|"
                + ("%7|" + SERVER.formatted(3))
                + ("*14|" + SERVER.formatted(2))
                + "$-1|*2|$4|save|$0||*0|$2|me|");
  }

  @Test
  void underResp3ATimedReadHoldsANullAndInfoIsVerbatimText() throws IOException {
    Wire wire = connect(single(config -> config)).send("HELLO 3\r\nSC.GET k 0\r\nINFO\r\nQUIT\r\n");
    String[] parts =
        wire.rest().split("\\*0\r\n\\*3\r\n_\r\n:\\d+\r\n:\\d+\r\n=", -1)[1].split("\r\n", 2);
    assertThat(parts[1])
        .startsWith("txt:# Node\r\n")
        .hasSize(Integer.parseInt(parts[0]) + "\r\n+OK\r\n".length());
  }

  @Test
  void aHelloThatFailsChangesNothing() throws IOException {
    Node node = single(config -> config.secret("s"));
    assertThat(
            codes(
                node,
                "HELLO 3|HELLO 3 AUTH default x|HELLO 3 AUTH bob s|HELLO 4 AUTH default s|HELLO x|"
                    + "HELLO 3 AUTH s|HELLO 3 AUTH default s SETNAME|GET k|"
                    + "AUTH s|HELLO 3 SETNAME me WHAT|GET k|CLIENT GETNAME|"))
        .containsExactly(
            "-NOAUTH",
            "-WRONGPASS",
            "-WRONGPASS",
            "-NOPROTO",
            "-NOPROTO",
            "-ERR",
            "-ERR",
            "-NOAUTH",
            "+OK",
            "-ERR",
            "$-1",
            "$-1");
    assertThat(exchange(node, "hello 3 setname me auth default s|GET k|"))
        .startsWith("%7|")
        .endsWith("|_|");
  }

  @Test
  void nothingInARefusedTransactionTakesEffect() throws Exception {
    Node node = single(config -> config);
    assertThat(codes(node, "MULTI|SET k 1|multi|SC.SET k 2 0|HELLO 3|EXEC|GET k|EXEC|"))
        .containsExactly("-ERR", "-ERR", "-ERR", "-ERR", "-ERR", "-EXECABORT", "$-1", "-ERR");
    assertThat(codes(node, "MULTI now|SET k 3|DISCARD|DISCARD|SET other 4|MULTI|SET k 5|QUIT|"))
        .containsExactly("-ERR", "-ERR", "+OK", "-ERR", "+OK", "-ERR", "-ERR", "+OK");
    assertThat(node.get("k").value()).isNull();
    assertThat(node.get("other").text()).isEqualTo("4");
  }
}
