package seriatim.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The client port: order, limits and garbage. */
class RespTest extends LocalNodes {
  private static final String LARGEST = "v".repeat(1 << 20);

  @Test
  void pipelinedCommandsTakeEffectInOrderAndAreAllAnsweredAfterAHalfClose() throws Exception {
    Wire wire = connect(single(config -> config));
    StringBuilder commands = new StringBuilder();
    StringBuilder replies = new StringBuilder();
    for (int i = 100; i < 200; i++) {
      commands.append("SET k ").append(i).append("\nPING\r\n").append(Wire.command("GET", "k"));
      replies.append("+OK\r\n+PONG\r\n$3\r\n").append(i).append("\r\n");
    }
    wire.send(commands + "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$3\r\ncut\r").socket.shutdownOutput();
    assertThat(wire.rest()).isEqualTo(replies.toString());
    assertThat(nodes.get(1).get("k").text()).isEqualTo("199");
  }

  @Test
  void textQuotedInAnErrorCannotForgeAReply() throws Exception {
    Wire wire = connect(single(config -> config));
    assertThat(wire.call("x\r\n+OK")).isEqualTo("-ERR unknown command 'x\\x0d\\x0a+OK'");
    assertThat(wire.call("SC.GET", "k", "\r\n:1")).startsWith("-ERR the token '\\x0d\\x0a:1'");
    assertThat(wire.call("PING")).isEqualTo("+PONG");
  }

  @Test
  void keysAndValuesAreTakenUpToTheirLimitsAndTheConnectionOutlivesARefusal() throws Exception {
    Wire wire = connect(single(config -> config));
    String key = "k".repeat(1024);
    assertThat(wire.call("SET", key, LARGEST)).isEqualTo("+OK");
    assertThat(wire.call("SET", key + "k", "v")).matches("-REFUSED the key .* 1024 bytes");
    assertThat(wire.call("GET", key + "k")).matches("-REFUSED the key .* 1024 bytes");
    assertThat(wire.call("SET", key, LARGEST + "v")).matches("-REFUSED .* 1048576 bytes");
    assertThat(wire.call("SET,a,b,c,d,e,f,g,h".split(",", -1))).contains("too many arguments");
    assertThat(wire.call("GET", key)).isEqualTo(LARGEST);
    assertThat(wire.call("SET", "", "")).isEqualTo("+OK");
    assertThat(wire.call("GET", "")).isEmpty();
  }

  @Test
  void theLimitOnConnections() throws Exception {
    Node node = single(config -> config.maxClients(1));
    Wire first = connect(node);
    assertThat(first.call("PING")).isEqualTo("+PONG");
    assertThat(connect(node).send("PING\r\n").rest())
        .isEqualTo("-REFUSED the node is at its limit of 1 client connections\r\n");
    first.close();
    await(() -> connect(node).call("PING"), "\\+PONG");
  }

  @Test
  void theLimitOnQueuedBytesSparesSmallCommandsAndLiftsWhenItsHolderLeaves() throws Exception {
    Node node = single(config -> config.maxQueuedBytes(1 << 20));
    Wire wire = connect(node);
    assertThat(wire.call("SET", "big", LARGEST)).isEqualTo("+OK");
    Wire stalled = connect(node).send("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$5000\r\nvvv");
    awaitInfo(node, "queued_bytes", "5000");
    assertThat(wire.call("SET", "big", LARGEST)).matches("-REFUSED .*queued bytes.*");
    assertThat(wire.call("GET", "big")).matches("-REFUSED .*queued bytes.*");
    assertThat(wire.call("SET", "small", "v")).isEqualTo("+OK");
    stalled.close();
    awaitInfo(node, "queued_bytes", "0");
    assertThat(wire.call("GET", "big")).isEqualTo(LARGEST);
    awaitInfo(node, "queued_bytes", "0");
  }

  @Test
  void longInlineCommandsAndManySmallWordsCountAsQueuedBytes() throws Exception {
    Node node = single(config -> config.maxQueuedBytes(32 << 10));
    String line = "SET k " + "*".repeat(20_000);
    Wire holder = connect(node).send(line);
    awaitInfo(node, "queued_bytes", "32768");
    Wire wire = connect(node);
    String word = "w".repeat(4096);
    assertThat(wire.send(line + "\r\n").reply()).matches("-REFUSED .*queued bytes.*");
    assertThat(wire.call("INFO", word, word)).matches("-REFUSED .*queued bytes.*");
    assertThat(wire.call("SC.SET", "k".repeat(1024), word, "0")).isEqualTo("*2");
    assertThat(holder.send("\r\n").reply()).isEqualTo("+OK");
    awaitInfo(node, "queued_bytes", "0");
    assertThat(node.get("k").value()).hasSize(20_000);
  }

  @Test
  void bulkyValuesWaitInTheirSocketsButNotForClientsThatAreSlowToSend() throws Exception {
    Node node = single(config -> config);
    for (int i = 0; i < 8; i++) {
      connect(node).send("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$1048576\r\nv");
    }
    awaitInfo(node, "queued_bytes", Integer.toString(8 << 20));
    Wire wire = connect(node).send(Wire.command("SET", "k", "v".repeat(70_000)));
    wire.socket.shutdownOutput();
    assertThat(wire.rest()).isEqualTo("+OK\r\n");
  }

  @Test
  void aClientThatDoesNotReadIsMadeToWait() throws Exception {
    Node node = single(config -> config);
    node.set("big", LARGEST);
    Wire slow = connect(node).send("GET big\r\n".repeat(64));
    awaitInfo(node, "queued_bytes", "1048576");
    assertThat(Long.parseLong(Wire.info(node).get("read_ok"))).isLessThan(64);
    for (int i = 0; i < 64; i++) {
      assertThat(slow.reply()).hasSameSizeAs(LARGEST);
    }
  }

  @Test
  void theLimitOnStoredBytesLetsValuesShrink() throws Exception {
    Wire wire = connect(single(config -> config.maxStoredBytes(1161)));
    assertThat(wire.call("SET", "a", "v".repeat(1001))).startsWith("-REFUSED the store is full");
    assertThat(wire.call("SET", "a", "v".repeat(1000))).isEqualTo("+OK");
    assertThat(wire.call("SET", "b", "")).startsWith("-REFUSED the store is full");
    assertThat(wire.call("SET", "a", "")).isEqualTo("+OK");
    assertThat(wire.call("SET", "b", "")).isEqualTo("+OK");
  }

  @Test
  void garbageOnTheClientPortGetsAnErrorAndEndsOnlyItsConnection() throws Exception {
    Node node = single(config -> config);
    for (String garbage :
        List.of(
            "*x\r\n",
            "*-1\r\n",
            "*1\r\n:1\r\n",
            "*1\r\n$-1\r\n",
            "*1\r\n$99999999999999999999\r\n",
            "*1\r\n$1\r\nab\r\n",
            "GET \"k\r\n",
            "x".repeat(100_000),
            "\0\0\0\1",
            "POST / HTTP/1.1\r\n\r\n")) {
      assertThat(connect(node).send(garbage + "SET k v\r\n").rest())
          .matches("-ERR Protocol error: [^\r\n]+\r\n");
    }
    assertThat(node.get("k").value()).isNull();
  }

  @Test
  void garbageOnThePeerPortGetsAnError() throws Exception {
    Node node = single(config -> config);
    String nonce = "n".repeat(16);
    for (List<String> pair :
        List.of(
            List.of("PING\r\n", "-ERR this is a node's peer port"),
            List.of("\0\0\0\2\1x", "cut short"),
            List.of("\0\0\0\1\23", "out of place"),
            List.of("\0\0\0\34\1SCABDNET\3\4\0" + nonce, "no common peer protocol version"),
            List.of("\0\0\0\34\1SCABDNET\1\3\0" + nonce + "\0\0\0\3\2\177\0", "bad length"))) {
      assertThat(closeLater(new Wire(node.peerAddress())).send(pair.get(0)).rest())
          .contains(pair.get(1));
    }
    assertThat(node.get("k").value()).isNull();
  }

  @Test
  void randomBytesOnEitherPortLeaveTheNodeServing() throws Exception {
    Node node = single(config -> config);
    Random random = new Random(7);
    for (int i = 0; i < 60; i++) {
      byte[] noise = new byte[3000];
      random.nextBytes(noise);
      try (Wire wire = new Wire(i % 2 == 0 ? node.clientAddress() : node.peerAddress())) {
        wire.send(new String(noise, ISO_8859_1)).socket.shutdownOutput();
        assertThat(wire.rest()).startsWith("-ERR ");
      }
    }
    assertThat(connect(node).call("SET", "k", "v")).isEqualTo("+OK");
  }
}
