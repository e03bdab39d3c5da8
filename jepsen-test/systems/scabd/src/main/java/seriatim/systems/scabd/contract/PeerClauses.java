package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import seriatim.harness.util.Parallel;
import seriatim.node.Node;
import seriatim.node.NodeConfig;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.RespWire;

/** What members promise of their links, and of whom they let vote. */
final class PeerClauses {
  private static final int PEER_CONNECTIONS_MAX = 256;

  private PeerClauses() {}

  static NodeConfig impatient(NodeConfig config) {
    return config.operationTimeout(Duration.ofMillis(900));
  }

  /** A link comes back after a refused dial, a restart or silence, and an idle one stays up. */
  static void links(TestBed bed) throws Exception {
    List<Member> members = bed.cluster(2, Algorithm.SC_ABD);
    Member first = members.get(0);
    Member second = members.get(1);
    AtomicInteger era = new AtomicInteger();
    Listener way = bed.own(new Listener(socket -> relay(socket, first.peerAddress, era)));
    second.peers.put(first.id, way.address);
    first.start(PeerClauses::impatient);
    for (int call = 0; call < 2 * PEER_CONNECTIONS_MAX; call++) {
      try (RespWire stranger = RespWire.to(first.peerAddress, Expect.patience())) {
        stranger.finishSending();
        Expect.that(stranger.ends(), "a peer connection that has closed gives up its place");
      }
    }
    for (int outage = 0; outage < 2; outage++) {
      second.close();
      first.awaitPeers(0);
      RespWire resp = first.connect();
      Expect.error("a read with no majority", resp.call("GET", "k"), "FAILED");
      String key = "alone " + outage;
      String reply = resp.call("SET", key, "v");
      Expect.that(
          reply.matches("(?s)-(UNKNOWN|FAILED|REFUSED) .*"), "a write with no majority fails");
      bed.saw("a node left with no majority");
      Expect.eventually(
          "a silent peer is asked again",
          () -> {
            long resent = first.info("read_requests_resent");
            return resent > 0 || !resp.call("GET", "k").startsWith("-FAILED");
          });
      second.start(PeerClauses::impatient);
      first.awaitService("once its peer is back");
      second.awaitService("after its start");
      if (!reply.startsWith("-UNKNOWN")) {
        Expect.that(
            !resp.call("GET", key).equals(RespWire.bulk("v")), "a failed write has no effect");
      }
    }
    era.incrementAndGet();
    bed.saw("a link that fell silent");
    second.awaitService("after its connection fell silent");
    Expect.eventually(
        "an idle link stays up",
        () -> {
          int before = way.accepted();
          Thread.sleep(2000);
          return way.accepted() == before;
        });
  }

  /** Passes bytes on both ways. Once the era is over it drops them, and closes nothing. */
  private static void relay(Socket from, InetSocketAddress target, AtomicInteger era)
      throws IOException {
    int born = era.get();
    try (Socket to = new Socket(target.getAddress(), target.getPort())) {
      Parallel.each(
          List.of(List.of(from, to), List.of(to, from)),
          ends -> {
            byte[] buffer = new byte[8192];
            InputStream in = ends.get(0).getInputStream();
            for (int count = in.read(buffer); count > 0; count = in.read(buffer)) {
              ends.get(1).getOutputStream().write(buffer, 0, era.get() == born ? count : 0);
            }
            if (era.get() == born) {
              ends.get(1).shutdownOutput();
            }
          });
    }
  }

  /** Two nodes that differ in anything that members must share make no majority. */
  static void strangers(TestBed bed) throws Exception {
    List<String> ids = List.of("n1", "n2");
    Map<String, Member> hosts = new LinkedHashMap<>();
    for (String odd :
        List.of("cluster", "algorithm", "member order", "secret", "lack of a secret")) {
      List<Member> pair = bed.cluster(2, Algorithm.SC_ABD);
      Member stranger = pair.get(1);
      Files.delete(stranger.log());
      Node.init(
          stranger.data,
          odd.equals("cluster") ? "Contract" : "contract",
          "n2",
          odd.equals("member order") ? List.of("n2", "n1") : ids,
          odd.equals("algorithm") ? Algorithm.MW_ABD : Algorithm.SC_ABD);
      pair.get(0).start(config -> impatient(config).secret("shared"));
      stranger.start(
          config ->
              odd.startsWith("lack")
                  ? config
                  : config.secret(odd.equals("secret") ? "other" : "shared"));
      hosts.put("a peer that differs in its " + odd, pair.get(0));
    }
    // Both of one member's addresses lead to the same peer, which must not count twice.
    List<Member> five = bed.cluster(5, Algorithm.SC_ABD);
    five.get(0).peers.put("n3", five.get(1).peerAddress);
    five.get(0).start(config -> impatient(config).secret("shared"));
    five.get(1).start(config -> config.secret("shared"));
    Parallel.each(
        List.copyOf(hosts.keySet()),
        who -> {
          RespWire resp = trusted(Objects.requireNonNull(hosts.get(who)), "shared");
          for (int i = 0; i < 2; i++) {
            Expect.error("a read that needs " + who, resp.call("GET", "k"), "FAILED");
          }
          Expect.same("the number of links to " + who, Member.info(resp, "peers_up"), 0L);
          bed.saw("a stranger refused as a peer");
        });
    Expect.that(
        Member.info(trusted(five.get(0), "shared"), "peers_up") < 2,
        "a link to the wrong member is refused");
  }

  static RespWire trusted(Member member, String secret) throws IOException {
    RespWire resp = member.connect();
    Expect.same("the reply to AUTH", resp.call("AUTH", secret), RespWire.OK);
    return resp;
  }

  /** A member that lost its data is refused, even by a restarted one that only heard of it. */
  static void incarnations(TestBed bed) throws Exception {
    List<Member> members = bed.cluster(3, Algorithm.SC_ABD);
    Member amnesiac = members.get(2);
    members.get(0).start();
    amnesiac.start();
    members.get(0).awaitService("with one peer");
    amnesiac.close();
    Member witness = members.get(1);
    witness.start();
    witness.awaitService("with one peer");
    members.forEach(Member::close);

    Files.delete(amnesiac.log());
    Node.init(amnesiac.data, "contract", "n3", List.of("n1", "n2", "n3"), Algorithm.SC_ABD);
    amnesiac.start(PeerClauses::impatient);
    witness.start(PeerClauses::impatient);
    RespWire resp = witness.connect();
    for (int i = 0; i < 2; i++) {
      Expect.error("a read that needs a member made twice", resp.call("GET", "k"), "FAILED");
    }
    bed.saw("a member that was initialised again");
  }
}
