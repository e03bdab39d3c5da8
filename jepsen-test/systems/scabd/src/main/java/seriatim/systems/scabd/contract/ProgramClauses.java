package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import seriatim.harness.gate.Child;
import seriatim.node.Node;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.RespWire;

/**
 * What the jar promises as a program: its commands, its exit codes, and the effect of each flag.
 */
final class ProgramClauses {
  private static final int REFUSED = 254;
  private static final int CLIENTS = 4;
  private static final int QUEUED_BYTES = 30_000;
  private static final int STORED_BYTES = 50_000;
  private static final int REGISTER_BYTES = 160;
  private static final int CLOCK_RESERVE = 100;

  private final TestBed bed;
  private final InetSocketAddress clients;
  private final InetSocketAddress peers;
  private final String data;

  private ProgramClauses(TestBed bed) throws IOException {
    this.bed = bed;
    this.clients = bed.port();
    this.peers = bed.port();
    this.data = bed.folder.resolve("a folder").toString();
  }

  /** A folder is made once, used by one node at a time, and kept through SIGTERM. */
  static void commandLine(TestBed bed) throws Exception {
    ProgramClauses program = new ProgramClauses(bed);
    String init = "--cluster c --id b --members a,b --algorithm mw-abd";
    program.exits("init", 0, program.launch("init", init));
    program.exits("a second init", REFUSED, program.launch("init", init));
    Member other = bed.own(new Member(bed, "a", bed.folder.resolve("a")));
    Expect.thrown("a start with no folder", IOException.class, other::start);
    Node.init(other.data, "c", "a", List.of("a", "b"), Algorithm.MW_ABD);
    Expect.thrown("a start with a peer missing", IOException.class, other::start);
    other.peers.put("b", program.peers);

    Child child =
        program.serve("--op-timeout-ms 3100 --peer a=" + TestBed.address(other.peerAddress));
    RespWire resp = bed.connect(program.clients);
    long start = System.nanoTime();
    Expect.error("a read with no majority", resp.call("GET", "k"), "FAILED");
    Expect.that(System.nanoTime() - start > 3_000_000_000L, "a read is given its --op-timeout-ms");
    other.start();
    other.awaitService("with a peer that was made by init");
    Expect.eventually(
        "reads take one round by default",
        () -> ClusterClauses.roundsOf(resp, "read_rounds", "GET", "k") == 1);

    Member twin = bed.own(new Member(bed, "b", Path.of(program.data)));
    twin.peers.put("a", other.peerAddress);
    Expect.thrown("a second node on a folder in use", IOException.class, twin::start);
    String value = bed.noise(64);
    Expect.eventually("a write succeeds", () -> resp.call("SET", "k", value).equals(RespWire.OK));
    child.close();
    Expect.that(child.await() == 0 || child.await() == 128 + 15, "SIGTERM stops a node cleanly");
    other.close();
    Expect.that(
        FolderClauses.refuses(twin, RespWire.text(Files.readAllBytes(twin.log())), value),
        "SIGTERM seals the log");
    program.exits(
        "run on a damaged log",
        REFUSED,
        program.launch("run", program.ports() + " --peer a=" + TestBed.address(other.peerAddress)));
  }

  /** Each limit holds exactly, frees what it no longer needs, and is the same after SIGKILL. */
  static void flags(TestBed bed) throws Exception {
    ProgramClauses program = new ProgramClauses(bed);
    program.exits("init", 0, program.launch("init", "--cluster c --id a --members a"));
    Path secret = Files.writeString(bed.folder.resolve("secret"), "\ufeff two words \r\n");
    String flags =
        "--max-clients %d --max-queued-bytes %d --max-stored-bytes %d --clock-reserve %d"
                .formatted(CLIENTS, QUEUED_BYTES, STORED_BYTES, CLOCK_RESERVE)
            + " --compact-after-bytes 2000 --two-round-reads --op-timeout-ms "
            + Expect.patience().minusSeconds(5).toMillis()
            + (bed.isPastFirstRelease() ? " --max-lag-ms 1234" : "");
    Child child = program.serve(flags, "--secret-file", secret.toString());
    RespWire resp = program.admitted();
    Expect.same(
        "the default algorithm", RespWire.fields(resp.call("INFO")).get("algorithm"), "sc-abd");
    Expect.same("the reply to SET", resp.call("SET", "a", "v"), RespWire.OK);
    Expect.same(
        "the rounds under --two-round-reads",
        ClusterClauses.roundsOf(resp, "read_rounds", "GET", "a"),
        2L);
    if (bed.isPastFirstRelease()) {
      Expect.same("max_lag_ms", Member.info(resp, "max_lag_ms"), 1234L);
    }
    program.limitsClients(resp);
    program.limitsQueuedBytes(resp);
    Expect.eventually("the log is compacted", () -> Member.info(resp, "compactions") > 0);
    program.limitsStoredBytes(resp);
    long time = Member.info(resp, "logical_time");
    child.kill();

    program.serve(flags, "--secret-file", secret.toString());
    RespWire again = program.admitted();
    long jump = Member.info(again, "logical_time") - time;
    Expect.that(
        jump >= 0 && jump < 10 * CLOCK_RESERVE,
        "a restart moves the clock by about --clock-reserve");
    Expect.same(
        "stored_bytes after a restart", Member.info(again, "stored_bytes"), (long) STORED_BYTES);
    Expect.same("the reply to a write that frees bytes", again.call("SET", "a", ""), RespWire.OK);
    Expect.same("the reply to a write into those", again.call("SET", "d", "v"), RespWire.OK);
  }

  private void limitsClients(RespWire resp) throws Exception {
    for (int round = 0; round < 3; round++) {
      List<RespWire> others = new ArrayList<>();
      while (others.size() < CLIENTS - 1) {
        others.add(admitted());
      }
      RespWire extra = bed.connect(clients);
      Expect.error("a connection past --max-clients", extra.call("PING"), "REFUSED");
      Expect.that(extra.ends(), "a refused connection is closed");
      bed.saw("a connection refused by the limit on clients");
      for (RespWire other : others) {
        other.send(RespWire.command("SET", "a", "v".repeat(5000)));
        other.close();
      }
      Expect.eventually(
          "closed connections are forgotten", () -> Member.info(resp, "connected_clients") == 1);
    }
  }

  private void limitsQueuedBytes(RespWire resp) throws Exception {
    String value = bed.noise(QUEUED_BYTES * 2 / 3);
    Callable<Boolean> drained =
        () -> Member.info(resp, "queued_bytes") + Member.info(resp, "operations_in_progress") == 0;
    for (int i = 0; i < 5; i++) {
      Expect.eventually("no bytes stay queued", drained);
      Expect.same("the reply to a large write", resp.call("SET", "a", value), RespWire.OK);
      Expect.same("a large value", resp.call("GET", "a"), RespWire.bulk(value));
    }
    Expect.eventually("no bytes stay queued", drained);
    try (RespWire hog = admitted()) {
      hog.send(RespWire.command("SET", "a", value).substring(0, 100));
      Expect.eventually(
          "a large command counts as queued",
          () -> Member.info(resp, "queued_bytes") >= value.length());
      Expect.error(
          "a write past --max-queued-bytes", resp.call("SET", "a", "x" + value), "REFUSED");
      Expect.error("a read past --max-queued-bytes", resp.call("GET", "a"), "REFUSED");
      Expect.same("the reply to a small write meanwhile", resp.call("SET", "b", ""), RespWire.OK);
      bed.saw("a command refused by a full queue");
    }
    Expect.eventually("a closed connection's bytes are no longer queued", drained);
    Expect.same(
        "a value that only refused writes followed", resp.call("GET", "a"), RespWire.bulk(value));
  }

  private void limitsStoredBytes(RespWire resp) throws Exception {
    String value = "v".repeat(QUEUED_BYTES * 2 / 3);
    Expect.same("the reply to a write within the limit", resp.call("SET", "b", value), RespWire.OK);
    String rest = "v".repeat(STORED_BYTES - 2 * value.length() - 3 * (REGISTER_BYTES + 1));
    Expect.error(
        "a write one byte past --max-stored-bytes", resp.call("SET", "c", rest + "v"), "REFUSED");
    Expect.same("a register whose write was refused", resp.call("GET", "c"), RespWire.NIL);
    Expect.same("the reply to a write up to the limit", resp.call("SET", "c", rest), RespWire.OK);
    Expect.error("a write that grows a full store", resp.call("SET", "b", value + "v"), "REFUSED");
    Expect.same(
        "the reply to a write that adds no bytes", resp.call("SET", "b", value), RespWire.OK);
    bed.saw("a write refused by a full store");
  }

  /** The connection that found the port open may still hold a place, so this can take two tries. */
  private RespWire admitted() throws Exception {
    List<RespWire> tried = new ArrayList<>();
    Expect.eventually(
        "a client with the file's secret is let in",
        () -> {
          tried.add(0, bed.connect(clients));
          return tried.get(0).call("AUTH", "two words").equals(RespWire.OK);
        });
    return tried.get(0);
  }

  private String ports() {
    return "--listen " + TestBed.address(clients) + " --peer-listen " + TestBed.address(peers);
  }

  private Child serve(String flags, String... more) throws Exception {
    Child child = launch("run", ports() + " " + flags, more);
    Expect.eventually(
        "a node opens its client port",
        () -> {
          Expect.that(child.isAlive(), "a node starts with the flags " + flags);
          try {
            RespWire.to(clients, Expect.patience()).close();
            return true;
          } catch (ConnectException notYet) {
            return false;
          }
        });
    return child;
  }

  private Child launch(String command, String flags, String... more) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> words = new ArrayList<>(List.of(java, "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    words.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-jar", bed.jar.toString(), command, "--data", data));
    words.addAll(List.of(flags.split(" ", -1)));
    words.addAll(List.of(more));
    return bed.own(new Child(words, bed.folder.resolve("node.log")));
  }

  private void exits(String what, int status, Child child) throws Exception {
    Expect.eventually(what + " ends", () -> !child.isAlive());
    Expect.same("the exit code of " + what, child.await(), status);
  }
}
