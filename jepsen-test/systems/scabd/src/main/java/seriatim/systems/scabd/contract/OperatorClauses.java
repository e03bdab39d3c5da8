package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.function.UnaryOperator;
import seriatim.harness.util.Parallel;
import seriatim.node.Node;
import seriatim.node.NodeConfig;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.RespWire;

/** What a cluster promises about a member that has been away, or has lost its data. */
final class OperatorClauses {
  private static final long DEFAULT_LAG_MS = 500;

  private OperatorClauses() {}

  /** A write is stamped at once only by a node that has lately heard from a majority. */
  static void lag(TestBed bed) throws Exception {
    bed.requirePastFirstRelease();
    List<Member> members = ClusterClauses.started(bed, Algorithm.SC_ABD, config -> config);
    RespWire resp = members.get(0).connect();
    Expect.same("the default max_lag_ms", Member.info(resp, "max_lag_ms"), DEFAULT_LAG_MS);
    Expect.eventually(
        "a write at an idle node takes one round",
        () -> {
          Thread.sleep(2 * DEFAULT_LAG_MS);
          return ClusterClauses.roundsOf(resp, "write_rounds", "SET", "k", "v") == 1;
        });

    Member away = members.get(2);
    away.close();
    Expect.that(resp.call("SC.SET", "k", "earlier", "9000000").startsWith("*"), "a write succeeds");
    Thread.sleep(DEFAULT_LAG_MS + 50);
    Node back = away.start();
    back.set("k", "later");
    Expect.same("a value written after a restart", back.get("k").text(), "later");
    members.forEach(Member::close);

    Map<String, UnaryOperator<NodeConfig>> stampers = new LinkedHashMap<>();
    stampers.put("no bound", NodeConfig::noMaxLag);
    stampers.put("a bound of an hour", config -> config.maxLag(Duration.ofHours(1)));
    for (Map.Entry<String, UnaryOperator<NodeConfig>> bound : stampers.entrySet()) {
      Expect.error(
          "a write with no majority and " + bound.getKey(),
          writeAlone(bed, bound.getValue()),
          "UNKNOWN");
    }
    Expect.error("a write long after the majority left", writeAlone(bed, same -> same), "FAILED");
    bed.saw("a write that had to ask for the time");

    Member strict = bed.alone();
    strict.start(config -> config.maxLag(Duration.ZERO));
    RespWire twice = strict.connect();
    for (int i = 0; i < 20; i++) {
      Expect.same(
          "the rounds of a write with a bound of 0",
          ClusterClauses.roundsOf(twice, "write_rounds", "SET", "k", "v"),
          2L);
    }
  }

  /** The reply to a write at a node whose only peer left longer ago than the default bound. */
  private static String writeAlone(TestBed bed, UnaryOperator<NodeConfig> bound) throws Exception {
    List<Member> pair = bed.cluster(2, Algorithm.SC_ABD);
    try (Member stays = pair.get(0)) {
      stays.start(config -> bound.apply(PeerClauses.impatient(config)));
      pair.get(1).start();
      stays.awaitService("once its peer is up");
      pair.get(1).close();
      Thread.sleep(DEFAULT_LAG_MS + 50);
      return stays.connect().call("SET", "k", "v");
    }
  }

  /** Every member is replaced in turn, and no value is lost. An old folder that returns stops. */
  static void replace(TestBed bed) throws Exception {
    bed.requirePastFirstRelease();
    List<Member> members = ClusterClauses.started(bed, Algorithm.MW_ABD, config -> config);
    Map<String, String> written = new LinkedHashMap<>();
    written.put(bed.noise(Payloads.KEY_BYTES_MAX), bed.noise(Payloads.VALUE_BYTES_MAX));
    written.put("", "");
    for (int i = 0; i < 1500; i++) {
      // Over a frame's worth of long keys, and then values of every size.
      int valueBytes = i < 1450 ? 0 : Payloads.edgyLength(bed.random, Payloads.VALUE_BYTES_MAX / 4);
      written.put(bed.noise(Payloads.KEY_BYTES_MAX), bed.noise(valueBytes));
    }
    forEach(
        members.get(0),
        written,
        (resp, key, value) ->
            Expect.same("the reply to SET", resp.call("SET", key, value), RespWire.OK));

    Member first = members.get(0);
    first.close();
    byte[] oldLog = Files.readAllBytes(first.log());
    members.get(2).close();
    renew(first);
    RespWire early = first.connect();
    Expect.error("a read at a replacement that cannot copy", early.call("GET", ""), "REFUSED");
    Expect.that(!votes(first), "a replacement does not vote before it has copied");
    members.get(2).start();
    for (Member member : members) {
      if (!member.equals(first)) {
        renew(member);
      }
      Expect.eventually(member.id + " finishes its copy", () -> votes(member));
      member.awaitService("after its copy");
      bed.saw("a member replaced");
    }

    members.forEach(Member::close);
    for (Member member : members.subList(1, 3)) {
      member.start();
    }
    members.get(1).awaitService("after a restart");
    forEach(
        members.get(1),
        written,
        (resp, key, value) ->
            Expect.same(
                "a value from before the replacements",
                resp.call("GET", key),
                RespWire.bulk(value)));

    Files.write(first.log(), oldLog);
    FutureTask<IOException> stop =
        new FutureTask<>(
            () ->
                Expect.thrown(
                    "a folder that has been replaced",
                    IOException.class,
                    () -> first.start().awaitStop()));
    Parallel.daemons("old folder").newThread(stop).start();
    Expect.eventually("a folder that has been replaced stops", stop::isDone);
    Expect.that(String.valueOf(stop.get().getMessage()).contains("replaced"), "it says why");
    Expect.thrown(
        "a replacement in a cluster of two",
        IllegalArgumentException.class,
        () ->
            Node.initReplacement(
                bed.folder.resolve("two"), "c", "a", List.of("a", "b"), Algorithm.SC_ABD));
  }

  private interface Visit {
    void register(RespWire resp, String key, String value) throws IOException;
  }

  /** Visits the registers over several connections, so that they share their syncs. */
  private static void forEach(Member member, Map<String, String> registers, Visit visit)
      throws IOException {
    List<Map.Entry<String, String>> all = List.copyOf(registers.entrySet());
    List<Integer> firsts = List.of(0, 1, 2, 3, 4, 5, 6, 7);
    Parallel.each(
        firsts,
        from -> {
          RespWire resp = member.connect();
          for (int at = from; at < all.size(); at += firsts.size()) {
            visit.register(resp, all.get(at).getKey(), all.get(at).getValue());
          }
        });
  }

  private static void renew(Member member) throws IOException {
    member.close();
    Files.delete(member.log());
    Node.initReplacement(
        member.data, "contract", member.id, List.of("n1", "n2", "n3"), Algorithm.MW_ABD);
    member.start();
  }

  private static boolean votes(Member member) throws IOException {
    try (RespWire resp = RespWire.to(member.clientAddress, Expect.patience())) {
      return "yes".equals(RespWire.fields(resp.call("INFO")).get("voting"));
    }
  }
}
