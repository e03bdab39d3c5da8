package seriatim.systems.scabd.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import seriatim.harness.util.Parallel;
import seriatim.node.Node;
import seriatim.node.NodeConfig;
import seriatim.node.client.NodeClient;
import seriatim.node.client.OperationException;
import seriatim.node.client.Reply;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.RespWire;

/** What a healthy cluster promises of its data, its algorithms and its Java API. */
final class ClusterClauses {
  private static final List<Integer> LENGTHS =
      List.of(0, 1, 127, 128, 255, 256, 4095, 4096, 4097, 32_768, 65_535, 65_536, (1 << 20) - 1);

  private ClusterClauses() {}

  /** Any bytes come back whole from any member, through compactions and a restart. */
  static void data(TestBed bed) throws Exception {
    List<Member> members = started(bed, Algorithm.MW_ABD, config -> config.compactAfterBytes(1));
    Map<String, String> written = new LinkedHashMap<>();
    written.put("", bed.noise(9));
    written.put(bed.noise(Payloads.KEY_BYTES_MAX), bed.noise(Payloads.VALUE_BYTES_MAX));
    LENGTHS.forEach(n -> written.put(bed.noise(Math.min(n + 8, 1000)), bed.noise(n)));
    List.of("Aa", "BB", "aa", "\u00fe", "\u00ff", "a\0", "a", "a ")
        .forEach(key -> written.put(key, key));
    NodeClient client = client(bed, members);
    for (int round = 0; round < 3; round++) {
      for (Map.Entry<String, String> register : written.entrySet()) {
        client.useNode(bed.random.nextInt(members.size()));
        client.set(RespWire.bytes(register.getKey()), RespWire.bytes(register.getValue()));
      }
    }
    for (Member member : members) {
      Expect.eventually(member.id + " compacts its log", () -> member.info("compactions") > 0);
      member.close();
    }
    for (Member member : members.subList(1, 3)) {
      member.start();
    }
    members.get(1).awaitService("after a restart");
    RespWire resp = members.get(1).connect();
    for (Map.Entry<String, String> register : written.entrySet()) {
      String key = register.getKey();
      client.useNode(2);
      byte[] value = client.get(RespWire.bytes(key)).value();
      Expect.same(
          "the value of " + RespWire.quote(key),
          value == null ? null : RespWire.text(value),
          register.getValue());
      Expect.same(
          "the reply to GET " + RespWire.quote(key),
          resp.call("GET", key),
          RespWire.bulk(register.getValue()));
    }
    client.set("gr\u00fc\u00df", "\u4e16\u754c");
    Expect.same("a text", client.get("gr\u00fc\u00df".getBytes(UTF_8)).text(), "\u4e16\u754c");
    Expect.same("a text", client.get("gr\u00fc\u00df").text(), "\u4e16\u754c");
  }

  /** Each algorithm takes the rounds that it is known by, and abd has one writer. */
  static void algorithms(TestBed bed) throws Exception {
    for (Algorithm algorithm : Algorithm.values()) {
      List<Member> members = started(bed, algorithm, config -> config);
      RespWire first = members.get(0).connect();
      Expect.same(
          "the algorithm",
          RespWire.fields(first.call("INFO")).get("algorithm"),
          algorithm.toString());
      long rounds = algorithm == Algorithm.MW_ABD ? 2 : 1;
      Expect.eventually(
          "a write under " + algorithm + " takes " + rounds + " round(s)",
          () -> roundsOf(first, "write_rounds", "SET", "k", "v") == rounds);
      Expect.eventually(
          "a settled read takes one round", () -> roundsOf(first, "read_rounds", "GET", "k") == 1);
      String reply = members.get(2).connect().call("SET", "other", "v");
      if (algorithm == Algorithm.ABD) {
        Expect.error("a write under abd at the last member", reply, "REFUSED");
      } else {
        Expect.same("the reply to a write at the last member", reply, RespWire.OK);
      }
      members.forEach(Member::close);
    }
  }

  static long roundsOf(RespWire resp, String field, String... command) throws IOException {
    long before = Member.info(resp, field);
    return resp.call(command).startsWith("-") ? -1 : Member.info(resp, field) - before;
  }

  /** A node inside a program keeps its own copies, takes tokens, and answers when it stops. */
  static void embedding(TestBed bed) throws Exception {
    List<Member> members = bed.cluster(2, Algorithm.SC_ABD);
    Node peer = members.get(0).start();
    Node node = members.get(1).start();
    members.get(1).awaitService("once its peer is up");
    byte[] key = RespWire.bytes("key");
    byte[] value = RespWire.bytes("value");
    Reply write = node.set(key, value, 100_000);
    Expect.that(
        100_000 < write.began() && write.began() < write.ended(), "a write follows its token");
    Expect.same("the node of a reply", write.node(), 1);
    key[0] = 'x';
    value[0] = 'x';
    for (int i = 0; i < 10; i++) {
      Reply read = node.get(RespWire.bytes("key"), 200_000 + i * 1000);
      Expect.same("a value whose array the caller changed", read.text(), "value");
      Expect.that(read.began() > 200_000 + i * 1000, "a read follows its token");
      Objects.requireNonNull(read.value())[0] = 'y';
    }
    Expect.ends(
        "a value past the limit",
        OperationException.Kind.REFUSED,
        () -> node.set(key, new byte[Payloads.VALUE_BYTES_MAX + 1], 0));

    peer.close();
    FutureTask<Reply> waiting = new FutureTask<>(() -> node.get("key"));
    Parallel.daemons("caller").newThread(waiting).start();
    Expect.eventually(
        "a read waits for a majority", () -> members.get(1).info("operations_in_progress") > 0);
    node.close();
    node.awaitStop();
    Throwable cause =
        Expect.thrown(
                "a read at a node that stops",
                ExecutionException.class,
                () -> waiting.get(Expect.patience().toSeconds(), TimeUnit.SECONDS))
            .getCause();
    Expect.that(cause instanceof OperationException, "a waiting caller gets an OperationException");
    Expect.ends(
        "a write at a stopped node", OperationException.Kind.FAILED, () -> node.set("k", "v"));
  }

  static List<Member> started(TestBed bed, Algorithm algorithm, UnaryOperator<NodeConfig> choices)
      throws Exception {
    List<Member> members = bed.cluster(3, algorithm);
    for (Member member : members) {
      member.start(choices);
    }
    for (Member member : members) {
      member.awaitPeers(2);
    }
    return members;
  }

  static NodeClient client(TestBed bed, List<Member> members) {
    List<InetSocketAddress> nodes = members.stream().map(member -> member.clientAddress).toList();
    return bed.own(NodeClient.builder(nodes).timeout(Expect.patience()).build());
  }
}
