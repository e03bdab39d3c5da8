package seriatim.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Settings;

/** The bound on writing in the past. */
class MaxLagTest {
  private static Stage stage(long maxLagMs) {
    return new Stage(
        Algorithm.SC_ABD, 3, new Settings(2000, 250, false, maxLagMs, 8 << 20), new Parts());
  }

  private static Object counter(Stage s, int node, String name) {
    return s.n(node).engine.report().get(name);
  }

  @ParameterizedTest
  @CsvSource({"500, 499, a, 1", "500, 500, b, 2", "0, 0, b, 2", "9223372036854775807, 9999, a, 1"})
  void aWriteThatBeginsLaterThanTheBoundWins(long bound, long gap, String winner, long rounds) {
    Stage s = stage(bound);
    s.talk(1, 2, 3);
    s.n(1).write("x", "a", 50);
    s.talk(1, 2);
    s.pass(gap);
    s.talk();
    s.n(3).write("x", "b", 0);
    s.talk(2, 3);
    s.n(1).read("x", 0);
    s.talk(1, 2);
    assertThat(s.outcomes()).endsWith("n3 write x=b: ok", "n1 read x: " + winner);
    assertThat(counter(s, 3, "write_rounds")).isEqualTo(rounds);
  }

  @Test
  void aRoundCountsFromItsStartAndNotFromItsEndOrItsLastResend() {
    Stage s = stage(500);
    s.deliver(3, 2);
    List<Stage.Letter> late =
        s.inFlight.stream().filter(l -> l.to() == 3 && l.message() instanceof Message.Ack).toList();
    s.n(1).write("x", "a", 50);
    s.talk(1, 2);
    s.pass(600);
    s.talk();
    late.forEach(s::deliver);
    s.n(3).write("x", "b", 0);
    s.talk(2, 3);
    s.n(1).read("x", 0);
    s.talk(1, 2);
    assertThat(s.outcomes()).endsWith("n1 read x: b");
  }

  @Test
  void aNodeThatHasJustStartedAsksFirstSoItsWriteFailsForGoodInAMinority() {
    Stage s = stage(500);
    s.n(1).write("x", "a", 0);
    s.talk();
    s.pass(2000);
    assertThat(s.outcomes()).singleElement().asString().startsWith("n1 write x=a: FAILED");
  }

  @Test
  void anIdleNodeStaysFreshAndABusyOneNeedsNoRoundsOfItsOwn() {
    Stage s = stage(500);
    s.settle(1, 2, 3);
    assertThat(counter(s, 1, "refresh_rounds")).isEqualTo(13L);
    for (int i = 0; i < 20; i++) {
      s.n(1).write("x", "a", 0);
      s.pass(200);
      s.talk(1, 2, 3);
    }
    assertThat(counter(s, 1, "write_rounds")).isEqualTo(20L);
    Object before = counter(s, 1, "refresh_rounds");
    for (int i = 0; i < 20; i++) {
      s.n(1).read("x", 0);
      s.talk(1, 2, 3);
      s.pass(200);
    }
    assertThat(counter(s, 1, "refresh_rounds")).isEqualTo(before);
  }
}
