package seriatim.systems.scabd.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.analysis.Finding;
import seriatim.harness.analysis.Results;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;
import seriatim.harness.workload.Workload;
import seriatim.systems.scabd.bugs.Bug;

class SimulatorTest {
  @TempDir Path store;

  private static Search search(long from, long count, Optional<Bug> bug) throws Exception {
    Search search = new Search(from, bug, count);
    search.run(count, () -> true);
    return search;
  }

  private static Verdict sequential(History history) {
    return Checker.of(Model.SEQUENTIAL).check(history).verdict();
  }

  @Test
  void theCorrectNodePassesEverySeed() throws Exception {
    Search search = search(0, 1500, Optional.empty());
    assertThat(search.seeds()).isEqualTo(1500);
    assertThat(search.reached().missed()).isEmpty();
    Results worst =
        Analysis.of(SimStore.store(Scenario.of(search.verdictSeed()), Optional.empty(), store));
    assertThat(worst.verdict())
        .as("seed %d: %s", search.verdictSeed(), worst.decisive())
        .isEqualTo(Verdict.VALID);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "IGNORE_MAX_LAG")
  void everyPlantedBugShowsInAHistoryThatIsNotSequentiallyConsistent(Bug bug) throws Exception {
    Scenario scenario = Scenario.of(search(0, 5000, Optional.of(bug)).verdictSeed());
    RunFolder folder = SimStore.store(scenario, Optional.of(bug), store);
    Results results = Analysis.of(folder);
    assertThat(results.sequential().verdict()).isEqualTo(Verdict.INVALID);
    assertThat(results.sequential().anomalies().get(0).minimal()).isTrue();
    assertThat(sequential(Execution.of(scenario, Optional.empty()).history()))
        .as("the same seed without the bug")
        .isEqualTo(Verdict.VALID);

    assertThat(SimStore.shrink(scenario, Optional.of(bug), results, folder)).isPresent();
    History shrunk = History.read(folder.path().resolve("shrunk.edn"));
    assertThat(sequential(shrunk)).isEqualTo(Verdict.INVALID);
    assertThat(shrunk.operations()).hasSizeLessThan(results.history().operations().size() / 2);
    assertThat(folder.path().resolve("trace.txt")).content().contains("process ");
  }

  @Test
  void ignoringTheBoundOnTheLagFailsThatCheckAlone() throws Exception {
    Optional<Bug> bug = Optional.of(Bug.IGNORE_MAX_LAG);
    Scenario scenario = Scenario.of(search(0, 5000, bug).verdictSeed());
    RunFolder folder = SimStore.store(scenario, bug, store);
    Results results = Analysis.of(folder);
    assertThat(results.verdict()).isEqualTo(Verdict.INVALID);
    assertThat(results.decisive()).extracting(Finding::name).containsExactly(Results.MAX_LAG);
    assertThat(SimStore.shrink(scenario, bug, results, folder))
        .get()
        .asString()
        .contains("too far in the past");
  }

  @Test
  void aSeedGivesTheSameBytesEveryTimeAndTheSameHistoryInMemory() throws Exception {
    for (long seed = -5; seed < 15; seed++) {
      Scenario scenario = Scenario.of(seed);
      Path first = SimStore.store(scenario, Optional.empty(), store).history();
      assertThat(SimStore.store(Scenario.of(seed), Optional.empty(), store).history())
          .hasSameBinaryContentAs(first);
      History stored = History.read(first);
      History inMemory = Execution.of(scenario, Optional.empty()).history();
      assertThat(inMemory.toEdn(inMemory.operations()))
          .isEqualTo(stored.toEdn(stored.operations()));
    }
  }

  @Test
  void seedsCoverEveryAlgorithmWorkloadAndFault() {
    List<Scenario> scenarios = LongStream.range(0, 500).mapToObj(Scenario::of).toList();
    assertThat(scenarios.stream().map(Scenario::algorithm).distinct()).hasSize(3);
    assertThat(scenarios.stream().map(Scenario::workload).distinct())
        .containsExactlyInAnyOrder(Workload.values());
    assertThat(
            scenarios.stream()
                .flatMap(scenario -> scenario.faults().kinds(scenario.members().size()).stream())
                .distinct())
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(
                    EnumSet.range(FaultKind.PARTITION_ONE, FaultKind.POWER_ALL).stream(),
                    Stream.of(FaultKind.REPLACE))
                .toList());
  }
}
