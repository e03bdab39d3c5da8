package seriatim.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Settings;

/** Large operations under overload. Here more than 4 bytes are large, and 1 KiB runs at first. */
class WindowTest {
  private static final String LARGE = "v".repeat(1024);

  private final Stage s =
      new Stage(
          Algorithm.SC_ABD,
          3,
          new Settings(2000, 250, false, Settings.NO_MAX_LAG, 8192),
          new Parts());

  private List<String> outcomes() {
    return s.outcomes().stream()
        .map(line -> line.replace(LARGE, "L").replaceAll("(REFUSED|UNKNOWN) .*", "$1"))
        .toList();
  }

  @Test
  void whatCannotFinishIsRefusedWithNoTimestampWhileSmallOperationsPass() {
    s.n(1).write("a", LARGE, 0);
    s.n(1).write("b", LARGE, 0);
    s.talk();
    s.n(1).write("c", "tiny", 0);
    s.talk(1, 2);
    s.pass(1000);
    s.settle(1, 2, 3);
    s.n(1).read("b", 0);
    s.talk(1, 2, 3);
    assertThat(outcomes())
        .containsExactly(
            "n1 write c=tiny: ok", "n1 write b=L: REFUSED", "n1 write a=L: ok", "n1 read b: nil");
  }

  @Test
  void theWindowGrowsWhileOperationsAreQuickAndShrinksWhenOneIsSlow() {
    for (int i = 0; i < 100; i++) {
      s.n(1).write("k" + i, LARGE, 0);
    }
    s.talk(1, 2, 3);
    assertThat(outcomes()).hasSize(100).allMatch(line -> line.endsWith("ok"));
    assertThat(s.n(1).engine.report()).containsEntry("window_bytes", 8192L);
    s.n(1).write("slow", LARGE, 0);
    s.pass(300);
    s.talk(1, 2, 3);
    assertThat(s.n(1).engine.report()).containsEntry("window_bytes", 4096L);
  }

  @Test
  void aNodeWhoseOwnCopiesAreSmallHoldsOnlySoManyLargeAnswers() {
    s.n(2).write("k", LARGE, 0);
    s.talk(2, 3);
    s.take();
    for (int i = 0; i < 20; i++) {
      s.n(1).read("k", 0);
    }
    s.talk(1, 2);
    assertThat(outcomes()).hasSize(20).filteredOn("n1 read k: L"::equals).hasSize(16);
  }

  @Test
  void aWriteWhoseTurnComesAfterAStallIsRefusedThoughNoTickHasCome() {
    s.n(1).write("a", LARGE, 0);
    s.n(1).write("b", LARGE, 0);
    s.n(1).input(engine -> engine.flush(3000));
    s.talk(1, 2, 3);
    assertThat(outcomes()).containsExactly("n1 write a=L: ok", "n1 write b=L: REFUSED");
  }
}
