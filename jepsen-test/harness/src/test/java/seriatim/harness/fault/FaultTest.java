package seriatim.harness.fault;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.harness.api.Promises;

public class FaultTest {
  public static List<String> members(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> "n" + i).toList();
  }

  private static Situation under(FaultKind kind, int count) {
    return new Situation(
        members(count),
        List.of(Fault.choose(kind, members(count), Duration.ofSeconds(1), new Random(count))));
  }

  private static Set<String> heardBy(String node, Situation situation) {
    return situation.members().stream()
        .filter(from -> !situation.faults().get(0).cut().contains(new Link(from, node)))
        .collect(Collectors.toSet());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_ALL, names = "PARTITION.*")
  void everyPartitionCutsSomethingInEveryClusterThatAllowsIt(FaultKind kind) {
    for (int count = kind.nodesMin(); count <= 9; count++) {
      assertThat(under(kind, count).faults().get(0).cut())
          .isNotEmpty()
          .noneMatch(link -> link.from().equals(link.to()));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 5, 6, 7, 8, 9})
  void inARingEachNodeHearsAMajorityOfItsOwn(int count) {
    Situation ring = under(FaultKind.PARTITION_RING, count);
    List<Set<String>> views = ring.members().stream().map(node -> heardBy(node, ring)).toList();
    assertThat(views)
        .doesNotHaveDuplicates()
        .allMatch(view -> view.size() > count / 2 && view.size() < count);
  }

  @ParameterizedTest
  @CsvSource({
    "PARTITION_ONE, 3, 2, 2",
    "PARTITION_ONE, 2, 0, 0",
    "PARTITION_HALVES, 5, 3, 3",
    "PARTITION_HALVES, 4, 0, 0",
    "PARTITION_BRIDGE, 5, 5, 0",
    "PARTITION_RING, 5, 5, 0",
    "PARTITION_RING, 3, 0, 0",
    "PARTITION_ONE_WAY, 3, 2, 0",
    "KILL_ONE, 3, 2, 2",
    "KILL_ONE, 1, 0, 0",
    "KILL_MAJORITY, 5, 0, 0",
    "PAUSE, 3, 2, 2",
    "DELAY, 3, 3, 3"
  })
  void progressIsOwedOnTheMajoritySide(FaultKind kind, int count, int leaderless, int withLeader) {
    Situation situation = under(kind, count);
    assertThat(situation.mustRead(Promises.sequential())).hasSize(leaderless);
    assertThat(situation.mustRead(Promises.sequential().withLeader())).hasSize(withLeader);
  }

  @Test
  void aLongTimeoutDoesNotStretchADelayIntoAnOutage() {
    assertThat(
            Fault.choose(FaultKind.DELAY, members(3), Duration.ofMinutes(5), new Random(1))
                .amount())
        .isBetween(40L, 241L);
  }

  @Test
  void writesAreExcusedWhileTheOnlyWriterIsAway() {
    Situation situation =
        new Situation(members(3), List.of(Fault.strike(FaultKind.KILL_ONE, List.of("n1"))));
    assertThat(situation.mustWrite(Promises.linearizable().withSingleWriter("n1"))).isEmpty();
    assertThat(situation.mustWrite(Promises.linearizable().withSingleWriter("n2")))
        .containsExactly("n2");
  }
}
