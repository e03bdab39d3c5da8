package seriatim.systems.scabd.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Analysis;

/** The simulator as a judge for .ci/mutation: on one thread, and stopping at the first failure. */
class SimJudge {
  private static final int SEEDS = 200;

  @Test
  void theFirstSeedsPass() {
    for (long seed = 0; seed < SEEDS; seed++) {
      Scenario scenario = Scenario.of(seed);
      Execution execution = Execution.of(scenario, Optional.empty());
      assertThat(
              Analysis.of(scenario.describe(Optional.empty(), Instant.EPOCH), execution.history())
                  .verdict())
          .as("seed %d", seed)
          .isEqualTo(Verdict.VALID);
    }
  }
}
