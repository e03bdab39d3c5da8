package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import seriatim.node.client.NodeClient;
import seriatim.node.client.OperationException;
import seriatim.node.client.OperationException.Kind;
import seriatim.node.client.Reply;
import seriatim.systems.scabd.RespWire;

/** What the Java client promises, tried against stand-ins whose every reply is scripted. */
final class ClientClauses {
  private static final String HANG_UP = "hang up";
  private static final String LATE = "late";
  private static final String WRITTEN = "*2\r\n:5\r\n:6\r\n";

  private ClientClauses() {}

  /** A node that takes any secret, notes each command, and gives the replies that it was given. */
  private static final class StandIn {
    final List<String> heard = new CopyOnWriteArrayList<>();
    final Queue<String> replies = new ConcurrentLinkedQueue<>();
    final Listener listener;

    StandIn(TestBed bed) throws IOException {
      listener = bed.own(new Listener(socket -> serve(new RespWire(socket), heard, replies)));
    }

    private static void serve(RespWire resp, List<String> heard, Queue<String> replies)
        throws IOException {
      String owed = "";
      while (true) {
        String command = resp.read();
        heard.add(command);
        String reply = command.contains("AUTH") ? RespWire.OK : replies.poll();
        if (reply == null || reply.equals(HANG_UP)) {
          return;
        }
        resp.sendInPieces(
            owed + (reply.equals(LATE) ? "" : reply), 12, new SplittableRandom(heard.size()));
        owed = reply.equals(LATE) ? found("a late reply", 7) : "";
      }
    }

    String last() {
      return heard.get(heard.size() - 1);
    }
  }

  private static String found(String value, long began) {
    return "*3\r\n" + RespWire.bulk(value) + ":" + began + "\r\n:" + (began + 1) + "\r\n";
  }

  /** Each reply, and each way to get none, has the right outcome, and the token only rises. */
  static void outcomes(TestBed bed) throws Exception {
    StandIn node = new StandIn(bed);
    NodeClient.Builder builder =
        NodeClient.builder(TestBed.address(node.listener.address))
            .secret("s")
            .token(3)
            .timeout(Expect.patience());
    NodeClient client = bed.own(builder.build());
    long time = (1L << 61) + 1;
    node.replies.addAll(List.of(found("", time), WRITTEN, "*3\r\n$-1\r\n:1\r\n:2\r\n"));
    Reply reply = client.get("k");
    Expect.same(
        "what a client sends",
        node.heard,
        List.of(RespWire.command("AUTH", "s"), RespWire.command("SC.GET", "k", "3")));
    Expect.same(
        "a reply",
        Arrays.asList(reply.text(), reply.began(), reply.ended()),
        List.of("", time, time + 1));
    client.advanceToken(1);
    client.set("other", "");
    Expect.same(
        "a write", node.last(), RespWire.command("SC.SET", "other", "", Long.toString(time + 1)));
    Expect.same("an unwritten register", client.get("k").value(), null);
    Expect.same("the token after older times", client.token(), time + 1);

    Map<String, Kind> outcomes = new LinkedHashMap<>();
    List.of("-REFUSED x\r\n", "-ERR x\r\n", "-NOAUTH x\r\n")
        .forEach(no -> outcomes.put(no, Kind.REFUSED));
    outcomes.put("-FAILED x\r\n", Kind.FAILED);
    List.of("-UNKNOWN x\r\n", "-NEWCODE x\r\n", "*2\r\n:5\r\n:x\r\n", HANG_UP)
        .forEach(odd -> outcomes.put(odd, Kind.UNKNOWN));
    for (Map.Entry<String, Kind> outcome : outcomes.entrySet()) {
      node.replies.addAll(List.of(outcome.getKey(), found("next", 1)));
      Expect.ends(
          "a write answered " + RespWire.quote(outcome.getKey()),
          outcome.getValue(),
          () -> client.set("k", "v"));
      Expect.same("the read after it", client.get("k").text(), "next");
    }
    node.replies.add(HANG_UP);
    Expect.ends("a read whose connection breaks", Kind.FAILED, () -> client.get("k"));
    Expect.same(
        "the times that the secret was sent",
        node.heard.stream().filter(c -> c.contains("AUTH")).count(),
        (long) node.listener.accepted());

    node.replies.addAll(List.of(WRITTEN, WRITTEN));
    client.set("k", "v");
    node.listener.hangUp();
    Thread.sleep(500);
    client.set("k", "after a hang-up while idle");
    client.close();
    Expect.thrown("a read on a closed client", IllegalStateException.class, () -> client.get("k"));

    NodeClient hasty = bed.own(builder.timeout(Duration.ofMillis(700)).build());
    Expect.eventually(
        "a client with a short time-out is served",
        () -> {
          node.replies.clear();
          node.replies.add(LATE);
          Expect.ends("a read that times out", Kind.FAILED, () -> hasty.get("k"));
          node.replies.add(found("its own", 1));
          try {
            Expect.same("the read after one that timed out", hasty.get("k").text(), "its own");
            return true;
          } catch (OperationException slow) {
            return false;
          }
        });
    bed.saw("a reply that came after its time-out");
  }

  /** Only an operation that had no effect moves on, and it tries each node once. */
  static void failover(TestBed bed) throws Exception {
    StandIn first = new StandIn(bed);
    StandIn last = new StandIn(bed);
    NodeClient.Builder builder =
        NodeClient.builder(List.of(first.listener.address, bed.port(), last.listener.address))
            .timeout(Expect.patience());
    NodeClient client = bed.own(builder.build());
    client.advanceToken(4);
    first.replies.add("-FAILED x\r\n");
    last.replies.add(WRITTEN);
    Expect.same("the node that served a write which failed twice", client.set("k", "v").node(), 2);
    Expect.same(
        "the write that moved on", last.heard, List.of(RespWire.command("SC.SET", "k", "v", "4")));
    Expect.same("the next node", client.node(), 2);
    bed.saw("an operation that failed over to another node");

    for (String unsure : List.of("-UNKNOWN x\r\n", HANG_UP)) {
      client.useNode(2);
      last.replies.add(unsure);
      int before = first.heard.size() + last.heard.size();
      Expect.same(
          "the node of an unknown write",
          Expect.ends("an unanswered write", Kind.UNKNOWN, () -> client.set("k", "v")).node(),
          2);
      Expect.same("the times that it was sent", first.heard.size() + last.heard.size() - before, 1);
      Expect.same("the next node", client.node(), 0);
    }
    first.replies.add(HANG_UP);
    last.replies.add(found("v", 9));
    Expect.same("a read that moved on", client.get("k").text(), "v");
    Expect.same("its command", last.last(), RespWire.command("SC.GET", "k", "6"));

    last.replies.addAll(List.of("-REFUSED x\r\n", WRITTEN));
    first.replies.add("-REFUSED x\r\n");
    Expect.ends(
        "a write that every node turned down or missed", Kind.FAILED, () -> client.set("k", "v"));

    NodeClient settled = bed.own(builder.failover(false).build());
    first.replies.add("-FAILED x\r\n");
    Expect.ends("a failed write without failover", Kind.FAILED, () -> settled.set("k", "v"));
    Expect.same("the next node without failover", settled.node(), 0);
  }
}
