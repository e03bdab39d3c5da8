package seriatim.harness.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.fault.FaultTest;

class ScheduleTest {
  private static List<Schedule.Episode> episodes(FaultMix mix, int nodes, long seed) {
    Schedule schedule =
        new Schedule(
            mix, FaultTest.members(nodes), Duration.ofSeconds(1), Schedule.Tempo.STANDARD, seed);
    return Stream.generate(schedule::next).limit(60).flatMap(Optional::stream).toList();
  }

  @Test
  void theSeedFixesTheSchedule() {
    FaultMix mix = FaultMix.fitting(FaultMix.STANDARD, 5);
    assertThat(episodes(mix, 5, 7))
        .isEqualTo(episodes(mix, 5, 7))
        .isNotEqualTo(episodes(mix, 5, 8));
  }

  @Test
  void eachWordGetsARequiredEpisodeToItselfAndEachKindComesInTime() {
    FaultMix mix = FaultMix.parse("partition, kill,delay");
    for (long seed = 0; seed < 20; seed++) {
      List<Schedule.Episode> all = episodes(mix, 3, seed);
      assertThat(
              all.stream()
                  .filter(Schedule.Episode::required)
                  .flatMap(episode -> episode.faults().stream())
                  .map(fault -> fault.kind().family()))
          .containsExactlyInAnyOrder(
              FaultKind.Family.PARTITION, FaultKind.Family.KILL, FaultKind.Family.DELAY);
      assertThat(
              all.stream()
                  .flatMap(episode -> episode.faults().stream())
                  .map(Fault::kind)
                  .collect(Collectors.toSet()))
          .isEqualTo(mix.kinds(3));
      assertThat(all).anyMatch(episode -> episode.faults().size() == 2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"upgrade", "partition,upgrade,kill"})
  void eachNodeIsUpgradedOnceBeforeTheRunMayEnd(String words) {
    List<Schedule.Episode> all = episodes(FaultMix.parse(words), 3, 1);
    Function<Stream<Schedule.Episode>, List<String>> upgraded =
        some ->
            some.flatMap(episode -> episode.faults().stream())
                .filter(fault -> fault.kind() == FaultKind.UPGRADE)
                .flatMap(fault -> fault.nodes().stream())
                .toList();
    assertThat(upgraded.apply(all.stream())).containsExactly("n1", "n2", "n3");
    assertThat(upgraded.apply(all.stream().takeWhile(Schedule.Episode::required))).hasSize(3);
  }

  @Test
  void theNodesAreReplacedInTurnAndOtherFaultsStrikeDuringTheCopy() {
    List<List<Fault>> replacing =
        episodes(FaultMix.parse("replace,kill,partition"), 3, 1).stream()
            .map(Schedule.Episode::faults)
            .filter(faults -> faults.stream().anyMatch(fault -> fault.kind() == FaultKind.REPLACE))
            .toList();
    assertThat(
            replacing.stream()
                .flatMap(List::stream)
                .filter(fault -> fault.kind() == FaultKind.REPLACE)
                .limit(3)
                .flatMap(fault -> fault.nodes().stream()))
        .containsExactlyInAnyOrder("n1", "n2", "n3");
    assertThat(
            replacing.stream()
                .map(
                    faults ->
                        faults.stream()
                            .map(fault -> fault.kind().family().label())
                            .collect(Collectors.joining(" ")))
                .distinct())
        .containsExactlyInAnyOrder(
            "replace", "replace kill", "replace partition", "partition replace");
  }

  @Test
  void aWordOpensWithItsMostTellingKind() {
    for (long seed = 0; seed < 20; seed++) {
      assertThat(episodes(FaultMix.parse("power"), 3, seed).get(0).faults().get(0).kind())
          .isEqualTo(FaultKind.POWER_ALL);
      assertThat(episodes(FaultMix.parse("partition"), 3, seed).get(0).faults().get(0).kind())
          .isIn(FaultKind.PARTITION_ONE, FaultKind.PARTITION_HALVES);
    }
  }

  @Test
  void aStallAndACutTogetherBringTheStallThatEndsInOne() {
    assertThat(FaultMix.parse("disk-stall,power-all").label())
        .isEqualTo("disk-stall,power-all,disk-stall-cut");
    assertThat(FaultMix.parse("disk,power").label())
        .isEqualTo("disk-stall,disk-full,disk-stall-cut,power");
    assertThat(FaultMix.parse("disk-stall").label()).isEqualTo("disk-stall");
  }

  @Test
  void theDefaultMixLeavesOutWhatTheSizeRulesOut() {
    assertThat(FaultMix.fitting(FaultMix.STANDARD, 1).words()).containsExactly("kill", "pause");
    assertThat(FaultMix.fitting(FaultMix.STANDARD, 2).kinds(2))
        .contains(FaultKind.PARTITION_ONE)
        .doesNotContain(FaultKind.PARTITION_BRIDGE);
    assertThat(episodes(FaultMix.parse("partition"), 1, 0)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "kil", "none,kill", "kill,"})
  void anUnknownWordIsRefusedWithTheChoices(String text) {
    assertThatThrownBy(() -> FaultMix.parse(text))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("partition-ring");
  }
}
