package seriatim.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Roster;
import seriatim.node.protocol.Settings;

/** When a node asks again, whom it asks, and when it stops waiting. */
class PacingTest {
  private static final long EPOCH = Epochs.propose(1000, 7);

  private Stage s = stage(5, 2000, Settings.NO_MAX_LAG);

  /** More than 4 bytes are large. Time does not start at 0, where a sum passes for a difference. */
  private static Stage stage(int size, long timeoutMs, long maxLagMs) {
    Stage stage =
        new Stage(
            Algorithm.SC_ABD,
            size,
            new Settings(timeoutMs, 250, false, maxLagMs, 8192),
            new Parts());
    stage.pass(100_000);
    return stage;
  }

  /** Loses what is in flight, and checks that the next letters leave after exactly this long. */
  private List<Integer> silentFor(long ms) {
    s.talk();
    s.pass(ms - 1);
    assertThat(s.inFlight).isEmpty();
    s.pass(1);
    assertThat(s.inFlight).isNotEmpty();
    return s.inFlight.stream().map(Stage.Letter::to).toList();
  }

  @Test
  void onlySilentNodesAreAskedAgainAndOnlyLettersToOthersAreCounted() {
    s.n(1).stallDisk();
    s.n(1).write("x", "a", 0);
    s.talk(1, 3);
    assertThat(silentFor(250)).containsExactly(2, 4, 5);
    assertThat(s.n(1).engine.report()).containsEntry("write_requests_resent", 3L);
  }

  @ParameterizedTest
  @CsvSource({"8000, 1000", "1200, 600", "400, 250"})
  void aLargeValueIsSentAgainLaterButWithinHalfTheTimeOut(long timeoutMs, long resendMs) {
    s = stage(3, timeoutMs, Settings.NO_MAX_LAG);
    s.n(1).write("x", "large", 0);
    assertThat(silentFor(resendMs)).containsExactly(2, 3);
  }

  @ParameterizedTest
  @CsvSource({"2000, 1", "2001, 0"})
  void anAnswerWaitsForTheDiskNoLongerThanTheTimeOut(long stallMs, int answers) {
    s.n(1).stallDisk();
    s.deliver(new Stage.Letter(2, 1, new Message.Query(5000, 1, Key.of("x"))));
    s.pass(stallMs);
    s.n(1).freeDisk();
    assertThat(s.inFlight).hasSize(answers);
  }

  @Test
  void aNodeThatStopsAnswersEveryClient() {
    s.n(1).write("x", "a", 0);
    s.n(1).read("x", 0);
    s.n(1).engine.giveUpAll("stopping");
    assertThat(s.outcomes())
        .containsExactly(
            "n1 write x=a: UNKNOWN stopping; the write may still take effect",
            "n1 read x: FAILED stopping");
  }

  @ParameterizedTest
  @CsvSource({"500, 1", "0, 0"})
  void aNodeThatIsCutOffKeepsOneRefreshOpenAndNoneWhereItCouldNotHelp(long bound, long rounds) {
    s = stage(3, 2000, bound);
    s.settle(1);
    assertThat(s.n(1).engine.report())
        .containsEntry("refresh_rounds", rounds)
        .containsEntry("max_lag_ms", bound);
  }

  @Test
  void aReplacementAsksAgainAndWaitsTwoSecondsForMembersBeyondAMajority() {
    s.n(5).replace(EPOCH);
    assertThat(silentFor(250)).containsExactly(1, 2, 3, 4);
    s.talk(1, 2, 3, 5);
    s.pass(1999);
    s.talk(1, 2, 3, 5);
    assertThat(s.n(5).store.roster().standing()).isEqualTo(Roster.Standing.CANDIDATE);
    s.pass(1);
    assertThat(s.n(5).store.roster().standing()).isEqualTo(Roster.Standing.COPYING);
  }

  @Test
  void aCopyStartsOnceAllHaveConsentedAndAsksForALostPageEverLessOften() {
    s = stage(3, 2000, Settings.NO_MAX_LAG);
    s.n(3).replace(EPOCH);
    List.of(1, 2).forEach(other -> s.deliver(3, other));
    List.of(1, 2).forEach(other -> s.deliver(other, 3));
    assertThat(s.n(3).store.roster().epochs().of(2)).isEqualTo(EPOCH);
    for (long ms : List.of(250, 500, 1000, 2000, 2000)) {
      assertThat(silentFor(ms)).containsExactly(1, 2);
    }
  }
}
