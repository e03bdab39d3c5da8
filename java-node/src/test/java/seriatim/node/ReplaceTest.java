package seriatim.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import seriatim.node.protocol.Algorithm;

/** Replacing members, over real sockets. */
class ReplaceTest extends LocalNodes {
  @Test
  void allThreeAreReplacedInTurnUnderLoadAndEveryAcknowledgedWriteIsThere() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    byte[] largest = new byte[1 << 20];
    new Random(1).nextBytes(largest);
    nodes.get(1).set(new byte[1024], largest, 0);
    List<String> acknowledged = new ArrayList<>();
    for (int number = 1; number <= 3; number++) {
      Node other = nodes.get(number % 3 + 1);
      Node replacement = replace(number, root.resolve("new" + number));
      do {
        String key = "k" + acknowledged.size();
        other.set(key, key);
        acknowledged.add(key);
      } while (!Wire.info(replacement).get("voting").equals("yes"));
      replacement.set(new byte[1024], largest, 0);
    }
    stop(1);
    stop(2);
    Node restarted = start(2, config(2, root.resolve("new2")));
    for (String key : acknowledged) {
      assertThat(restarted.get(key).text()).isEqualTo(key);
    }
    assertThat(restarted.get(new byte[1024], 0).value()).isEqualTo(largest);
  }

  @Test
  void theOldFolderStopsWhenItComesBackEvenAtAnotherAddress() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    awaitInfo(replace(3, root.resolve("new")), "voting", "yes");
    assertThatThrownBy(() -> closeLater(Node.start(config(3, data(3)))).awaitStop())
        .hasMessageContaining("n3 has been replaced");
    stop(1);
    assertThat(nodes.get(3).set("k", "v").ended()).isPositive();
  }

  @Test
  void aPeerOfTheFirstReleaseIsNamedAndNothingIsClaimed() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    stop(2);
    ServerSocket old = closeLater(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    stop(1);
    relays.get(2).leadTo((InetSocketAddress) old.getLocalSocketAddress());
    Node replacement = replace(3, root.resolve("new"));
    String refusal = "";
    while (!refusal.contains("n3")) {
      refusal =
          closeLater(new Wire(old.accept()))
              .send("\0\0\0\34\1SCABDNET\1\1\0" + "n".repeat(16))
              .rest();
    }
    assertThat(refusal).contains("upgrade every node that is older than n3");
    assertThat(connect(replacement).call("GET", "k"))
        .matches("-REFUSED the replacement of n3 is refused until .*: n2");
  }

  @Test
  void aMemberThatWasInitialisedAgainIsNoSourceEvenIfItIsHeardFirst() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    awaitInfo(nodes.get(3), "peers_up", "2");
    nodes.get(3).set("k", "old");
    stop(3);
    nodes.get(1).set("w", "acknowledged");
    stop(2);
    Node replacement = replace(1, root.resolve("new"));
    Node.init(root.resolve("empty"), "test", "n2", members, Algorithm.SC_ABD);
    start(2, cutOff(root.resolve("empty"), "n3"));
    awaitInfo(replacement, "peer_n2", "up");
    start(3, cutOff(data(3), "n2"));
    awaitInfo(replacement, "voting", "no .*waits for n2.*; n2 was initialised again: n3 knows.*");
    stop(2);
    start(2);
    awaitInfo(replacement, "voting", "yes");
    stop(2);
    assertThat(replacement.get("w").text()).isEqualTo("acknowledged");
  }

  /** Configures a node that reaches n1, but not the third member. */
  private NodeConfig cutOff(Path data, String third) throws Exception {
    return new NodeConfig(data)
        .peerListen("0")
        .peer("n1", relays.get(1).address())
        .peer(third, closeLater(new Relay()).address());
  }
}
