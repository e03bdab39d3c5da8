package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import seriatim.harness.util.Parallel;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.RespWire;

/** What a node promises when its clients ask too much, or stop half way. */
final class OverloadClauses {
  /** Their values are more than the most that a node runs at once. */
  private static final int WRITERS = 12;

  private static final Duration STALL_MAX = Duration.ofSeconds(30);

  private OverloadClauses() {}

  /** A crowd's large writes are done or refused, and however they end, their room is free again. */
  static void largeValues(TestBed bed) throws Exception {
    bed.requirePastFirstRelease();
    List<Member> members = bed.cluster(2, Algorithm.MW_ABD);
    Member member = members.get(0);
    String value = bed.noise(Payloads.VALUE_BYTES_MAX);
    member.start(PeerClauses::impatient);
    for (String reply : crowd(member, "alone", value).values()) {
      Expect.that(reply.matches("(?s)-(FAILED|REFUSED) .*"), "a write with no majority fails");
      if (reply.startsWith("-REFUSED")) {
        bed.saw("a large operation refused under overload");
      }
    }
    awaitIdle(member);
    members.get(1).start();
    RespWire resp = member.connect();
    // The peer need not answer in time. That the write is tried at all shows the room to be free.
    Expect.eventually(
        "a large write is admitted after others have failed",
        () -> !resp.call("SET", "after", value).startsWith("-REFUSED"));

    member.close();
    member.start();
    member.awaitService("after a restart");
    Map<String, String> replies = crowd(member, "together", value);
    Expect.that(replies.containsValue(RespWire.OK), "some of a crowd's large writes succeed");
    awaitIdle(member);
    RespWire reader = member.connect();
    for (Map.Entry<String, String> write : replies.entrySet()) {
      boolean done = write.getValue().equals(RespWire.OK);
      if (!done) {
        Expect.error("a large write in a crowd", write.getValue(), "REFUSED");
      }
      Expect.same(
          "the register after " + RespWire.quote(write.getValue()),
          reader.call("GET", write.getKey()),
          done ? RespWire.bulk(value) : RespWire.NIL);
    }
  }

  /** Whenever and however clients leave, all that the node held for them is free again. */
  static void departures(TestBed bed) throws Exception {
    bed.requirePastFirstRelease();
    List<Member> members = bed.cluster(2, Algorithm.MW_ABD);
    Member member = members.get(0);
    Member peer = members.get(1);
    String value = bed.noise(Payloads.VALUE_BYTES_MAX);
    String write = RespWire.command("SET", "k", value);
    String read = RespWire.command("GET", "k");

    // With the peer down, an operation is still running or waiting when its client leaves.
    member.start(PeerClauses::impatient);
    leave(member, List.of(write, read, write.substring(0, write.length() / 2)), () -> {});
    member.close();
    member.start();
    leave(member, List.of(RespWire.command("SET", "k", bed.noise(20_000)), read), peer::start);

    try (RespWire resp = member.connect()) {
      Expect.same("the reply to a large write", resp.call("SET", "k", value), RespWire.OK);
    }
    leave(member, List.of(read.repeat(20), write), () -> {});
    bed.saw("a client that left during its operation");
  }

  /** Sends each text on two connections, resets one and closes the other, and awaits the calm. */
  private static void leave(Member member, List<String> texts, Expect.Action afterwards)
      throws Exception {
    for (String text : texts) {
      RespWire crashing = member.connect();
      try (RespWire closing = member.connect()) {
        crashing.send(text);
        closing.send(text);
        Thread.sleep(100);
        crashing.reset();
      }
    }
    afterwards.run();
    awaitIdle(member);
    Expect.eventually(
        "clients that have left are forgotten", () -> member.info("connected_clients") == 1);
  }

  /** Writes the value to many registers at once, and returns each one's reply. */
  private static Map<String, String> crowd(Member member, String prefix, String value)
      throws IOException {
    Map<String, String> replies = new ConcurrentHashMap<>();
    Parallel.each(
        IntStream.range(0, WRITERS).mapToObj(number -> prefix + number).toList(),
        key -> replies.put(key, member.connect().call("SET", key, value)));
    return replies;
  }

  private static void awaitIdle(Member member) throws Exception {
    for (String field : List.of("queued_bytes", "operations_waiting", "operations_in_progress")) {
      Expect.eventually(field + " returns to 0", () -> member.info(field) == 0);
    }
  }

  /** A connection that stalls is closed in the end. One that is idle, or only slow, is not. */
  static void stalls(TestBed bed) throws Exception {
    Member member = bed.alone();
    member.start(config -> config.secret("s"));
    RespWire stranger = member.connect();
    RespWire stalled = PeerClauses.trusted(member, "s");
    RespWire idle = PeerClauses.trusted(member, "s");
    RespWire slow = PeerClauses.trusted(member, "s");
    String command = RespWire.command("SET", "k", bed.noise(20_000));
    String head = command.substring(0, 100);
    stalled.send(head);
    slow.send(head);
    long start = System.nanoTime();
    // The slow client is always in the middle of a large command, though never for long in one.
    Expect.Action turn =
        () -> {
          Thread.sleep(500);
          slow.send(command.substring(head.length()) + head);
          Expect.same("the reply to a slow client", slow.read(), RespWire.OK);
        };
    while (System.nanoTime() - start < STALL_MAX.plusSeconds(3).toNanos()) {
      turn.run();
      if (System.nanoTime() - start < STALL_MAX.dividedBy(3).toNanos()) {
        Expect.error("PING without the secret", stranger.call("PING"), "NOAUTH");
      }
    }
    // The node counts its own ticks, which a busy machine stretches.
    Expect.eventually(
        "connections that stall for 30 s are closed",
        () -> {
          turn.run();
          return Member.info(idle, "connected_clients") == 2;
        });
    turn.run();
    Expect.that(stranger.ends() && stalled.ends(), "those that stalled are the ones closed");
    bed.saw("a connection closed for stalling");
  }
}
