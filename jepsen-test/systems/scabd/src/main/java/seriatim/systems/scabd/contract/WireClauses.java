package seriatim.systems.scabd.contract;

import java.io.OutputStream;
import java.net.Socket;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.FutureTask;
import seriatim.harness.util.Parallel;
import seriatim.node.NodeConfig;
import seriatim.node.client.NodeClient;
import seriatim.node.client.OperationException;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.RespWire;

/** What the client port promises. */
final class WireClauses {
  private WireClauses() {}

  /** Commands take effect and are answered in order, however they arrive and are read. */
  static void pipelines(TestBed bed) throws Exception {
    List<Member> members = bed.cluster(2, Algorithm.SC_ABD);
    for (Member member : members) {
      member.start();
    }
    Member member = members.get(0);
    member.awaitService("once its peer is up");
    pipeline(bed, member, new Script(bed, 400, 70_000), false);

    RespWire resp = member.connect();
    for (Script.Line line : new Script(bed, 120, 5000).lines) {
      resp.sendInPieces(line.command(), 12, bed.random);
      Script.check(line, resp.read());
    }

    // The replies are more than the sockets hold, so the node has to stop reading and go on later.
    Script flood = new Script(bed, 0, 1);
    String value = bed.noise(4000);
    flood.lines.add(new Script.Line(RespWire.command("SET", "flood", value), RespWire.OK));
    for (int i = 0; i < 3000; i++) {
      String word = i + value;
      flood.lines.add(new Script.Line(RespWire.command("ECHO", word), RespWire.bulk(word)));
    }
    flood.lines.add(new Script.Line(RespWire.command("GET", "flood"), RespWire.bulk(value)));
    pipeline(bed, member, flood, true);
    bed.saw("a reader that let the node's replies pile up");

    Expect.same("the reply to QUIT", resp.call("QUIT"), RespWire.OK);
    Expect.that(resp.ends(), "QUIT closes the connection");
    Expect.eventually("no bytes stay queued", () -> member.info("queued_bytes") == 0);
    Expect.eventually(
        "closed connections are forgotten", () -> member.info("connected_clients") == 1);
    Expect.same("operations_in_progress", member.info("operations_in_progress"), 0L);
  }

  /** Sends all at once and closes the way out. Every reply must still come, and then the end. */
  private static void pipeline(TestBed bed, Member member, Script script, boolean lazy)
      throws Exception {
    RespWire resp = member.connect();
    FutureTask<Boolean> sending =
        new FutureTask<>(
            () -> {
              resp.send(script.commands());
              resp.finishSending();
              return true;
            });
    Parallel.daemons("sender").newThread(sending).start();
    if (lazy) {
      Thread.sleep(500 + bed.random.nextInt(500));
      member.awaitService("beside a client that does not read");
    }
    for (Script.Line line : script.lines) {
      Script.check(line, resp.read());
    }
    Expect.that(sending.get() && resp.ends(), "a connection ends after its last command");
  }

  /** Bad input costs its own connection at most, and has no effect. */
  static void badInput(TestBed bed) throws Exception {
    Member member = bed.alone();
    member.start();
    String write = "SET harmed yes\r\n";
    for (String garbage :
        List.of(
            "*1\r\n$-5\r\n",
            "*x\r\n",
            "*1\r\n:4\r\n",
            "*1\r\n$4\r\nPINGPONG\r\n",
            "*1\r\n$99999999999\r\n",
            "*1\r\n$4294967300\r\nPING\r\n",
            "ECHO \"open\r\n",
            "\0\0\0\33\1",
            "POST / HTTP/1.1\r\n",
            "Host: localhost\r\n",
            "x".repeat(33 << 10))) {
      RespWire resp = member.connect();
      resp.send(garbage + write);
      Expect.error(RespWire.quote(garbage), resp.read(), "ERR");
      Expect.that(resp.ends(), "a protocol error closes the connection");
    }
    String whole = RespWire.command("SET", "harmed", "yes");
    for (int cut : List.of(1, 2, 3, 5)) {
      RespWire resp = member.connect();
      resp.send(whole.substring(0, whole.length() - cut));
      resp.finishSending();
      Expect.that(resp.ends(), "a command that is cut short gets no reply");
    }
    for (String garbage : List.of(write, "\0\0\0\0", "\0\0\0\1\23", "\0\0\0\2\1x", "\177\0\0\0")) {
      try (Socket socket = new Socket()) {
        socket.connect(member.peerAddress);
        socket.setSoTimeout((int) Expect.patience().toMillis());
        socket.getOutputStream().write(RespWire.bytes(garbage));
        socket.getInputStream().transferTo(OutputStream.nullOutputStream());
      }
    }
    RespWire resp = member.connect();
    String tooLong = bed.noise(Payloads.VALUE_BYTES_MAX + 1);
    Expect.error("a value past the limit", resp.call("SET", "harmed", tooLong), "REFUSED");
    Expect.same("a register that only bad input wrote", resp.call("GET", "harmed"), RespWire.NIL);
    String typed = "t".repeat(30 << 10);
    resp.send("SET typed " + typed + "\r\n");
    Expect.same("the reply to a long inline command", resp.read(), RespWire.OK);
    Expect.same("what it wrote", resp.call("GET", "typed"), RespWire.bulk(typed));
  }

  /** Nothing is served without the secret. */
  static void secret(TestBed bed) throws Exception {
    Member member = bed.alone();
    Expect.thrown(
        "listening beyond loopback without a secret",
        IllegalArgumentException.class,
        () -> member.start(config -> config.listen("0.0.0.0:0")));
    Expect.thrown(
        "listening for peers beyond loopback without a secret",
        IllegalArgumentException.class,
        () -> member.start(config -> config.peerListen("0.0.0.0:0")));
    Expect.thrown(
        "an empty secret",
        IllegalArgumentException.class,
        () -> new NodeConfig(member.data).secret(""));
    String secret = "Secret " + "s".repeat(100) + bed.random.nextInt(1000);
    member.start(config -> config.secret(secret));
    RespWire trusted = member.connect();
    Expect.same("the reply to AUTH", trusted.call("AUTH", "default", secret), RespWire.OK);
    RespWire resp = member.connect();
    for (String wrong :
        List.of(
            "",
            "S",
            secret.substring(0, secret.length() - 1),
            secret + "0",
            secret + "\0",
            secret.toLowerCase(Locale.ROOT),
            secret.substring(0, secret.length() - 1) + "x")) {
      Expect.error("AUTH " + RespWire.quote(wrong), resp.call("AUTH", wrong), "WRONGPASS");
    }
    Expect.error("AUTH for another user", resp.call("AUTH", "other", secret), "WRONGPASS");
    for (String command :
        List.of("GET k", "SET k v", "SC.GET k 0", "sc.set k v 0", "INFO", "PING")) {
      Expect.error(command + " without the secret", resp.call(command.split(" ", -1)), "NOAUTH");
    }
    Expect.same("the reply to AUTH", resp.call("AUTH", secret), RespWire.OK);
    Expect.same("a register written without the secret", resp.call("GET", "k"), RespWire.NIL);
    NodeClient client =
        bed.own(
            NodeClient.builder(List.of(member.clientAddress))
                .timeout(Expect.patience())
                .secret("no")
                .build());
    Expect.ends(
        "a write with the wrong secret",
        OperationException.Kind.REFUSED,
        () -> client.set("k", "v"));
  }
}
