package seriatim.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Settings;
import seriatim.node.protocol.Version;
import seriatim.node.storage.MemoryDisk;

/** Each way in which replacing a member could lose a write, played out step by step. */
class ReplacementTest {
  private static final long EPOCH = Epochs.propose(1000, 7);

  /** Pages hold one register each. */
  private static final Settings SETTINGS =
      new Settings(60_000, 250, false, Settings.NO_MAX_LAG, 1 << 10);

  private Stage s = stage(Algorithm.SC_ABD, 3);

  private static Stage stage(Algorithm algorithm, int size) {
    return new Stage(algorithm, size, SETTINGS, new Parts());
  }

  private String read(int node, String key, Integer... quorum) {
    s.take();
    s.n(node).read(key, 0);
    s.talk(quorum);
    return s.outcomes().get(0).replaceAll("^[^:]*: ", "");
  }

  /** Takes the letters that are in flight from one node to another out of the network. */
  private List<Stage.Letter> holdBack(int from, int to) {
    List<Stage.Letter> held =
        s.inFlight.stream().filter(l -> l.from() == from && l.to() == to).toList();
    assertThat(s.inFlight.removeAll(held)).isTrue();
    return held;
  }

  /** Lets one request of a node, and the answers, pass between it and these others. */
  private void exchange(int node, int... others) {
    Arrays.stream(others).forEach(other -> s.deliver(node, other));
    Arrays.stream(others).forEach(other -> s.deliver(other, node));
  }

  @Test
  void itCopiesFromBothOthersAndRefusesClientsAndPeersUntilThen() {
    s.n(3).write("x", "a", 0);
    s.talk(1, 3);
    s.n(3).write("y", "b", 0);
    s.talk(2, 3);
    s.n(3).replace(EPOCH);
    s.n(1).read("y", 0);
    s.take();
    s.settle(1, 3);
    assertThat(s.outcomes()).isEmpty();
    assertThat(s.n(1).store.roster().isOriginal()).isTrue();
    assertThat(read(3, "x", 1, 3)).matches("REFUSED n3 is replacing .* 0% copied.* waits for n2");
    s.settle(1, 2, 3);
    s.n(3).powerCycle();
    assertThat(read(3, "x", 2, 3)).isEqualTo("a");
    assertThat(s.n(3).store.synced(Key.of("y")).value()).asString().isEqualTo("b");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAcknowledgementOfTheLostFolderStopsCounting(boolean stillInTheNetwork) {
    s = stage(Algorithm.SC_ABD, 5);
    s.n(1).write("x", "a", 0);
    s.deliver(1, 5);
    List<Stage.Letter> ack = holdBack(5, 1);
    List<Stage.Letter> update = holdBack(1, 2);
    if (!stillInTheNetwork) {
      ack.forEach(s::deliver);
    }
    s.n(5).replace(EPOCH);
    s.settle(2, 3, 4, 5);
    assertThat(s.n(5).votes()).isTrue();
    update.forEach(s::deliver);
    s.deliver(2, 1);
    ack.forEach(s::deliver);
    assertThat(s.outcomes()).isEmpty();
    s.settle(1, 5);
    assertThat(s.outcomes()).containsExactly("n1 write x=a: ok");
    assertThat(read(3, "x", 3, 4, 5)).isEqualTo("a");
  }

  @Test
  void aStampOfTheLostFolderIsNeverUsedAgain() {
    s = stage(Algorithm.SC_ABD, 5);
    s.n(5).write("x", "old", 999);
    s.talk(1, 5);
    s.n(5).replace(EPOCH);
    s.settle(2, 3, 4, 5);
    s.n(5).write("x", "new", 999);
    s.talk(1, 2, 5);
    assertThat(s.n(2).store.synced(Key.of("x")).time()).isEqualTo(1000);
    s.n(1).powerCycle();
    assertThat(read(1, "x", 1, 3, 4)).isEqualTo("new");
  }

  @Test
  void anAnswerToTheLostFolderCompletesNothing() {
    s = stage(Algorithm.SC_ABD, 5);
    s.n(1).stallDisk();
    for (int i = 0; i < 99; i++) {
      s.n(5).write("x", "old", 0);
      s.deliver(5, 2);
    }
    List<Stage.Letter> early = holdBack(2, 5);
    s.deliver(5, 1);
    s.talk();
    s.n(5).replace(EPOCH);
    s.settle(2, 3, 4, 5);
    s.n(1).input(engine -> engine.learn(2, s.n(2).store.roster().epochs()));
    s.n(5).write("y", "new", 0);
    assertThat(holdBack(5, 1).get(0).message().rid()).isLessThan(99);
    holdBack(5, 2);
    s.talk(3, 5);
    s.n(1).freeDisk();
    s.deliver(1, 5);
    early.forEach(s::deliver);
    assertThat(s.outcomes()).isEmpty();
  }

  @Test
  void aSourceThatRestartsIsCopiedFromItsStartAndACrashOfTheCopierStartsAllAgain() {
    List<String> keys = List.of("a", "b", "c", "d", "e");
    keys.forEach(key -> s.n(1).write(key, "v", 0));
    s.talk(1, 3);
    s.n(3).replace(EPOCH);
    for (int i = 0; i < 3; i++) {
      exchange(3, 1, 2);
    }
    assertThat(s.n(3).engine.abstention()).contains("70% copied, 2 registers");
    s.n(1).powerCycle();
    exchange(3, 1);
    assertThat(s.n(3).engine.abstention()).contains("60% copied");
    s.n(3).powerCycle();
    assertThat(s.n(3).engine.abstention()).contains(" 0% copied");
    s.settle(1, 2, 3);
    assertThat(keys).allMatch(key -> read(3, key, 2, 3).equals("v"));
  }

  @Test
  void itVotesOnlyOnceAllThatItCopiedIsSynced() {
    for (int i = 0; i < 20; i++) {
      s.n(1).write("k" + i, "v", 0);
    }
    s.talk(1, 3);
    s.n(3).replace(EPOCH);
    exchange(3, 1, 2);
    exchange(3, 1, 2);
    s.n(3).stallDisk();
    for (int i = 0; i < 100 && !s.n(3).votes(); i++) {
      s.talk(1, 2, 3);
      s.n(3).sync();
    }
    s.n(3).sync();
    s.n(3).powerCycle();
    assertThat(s.n(3).votes()).isTrue();
    assertThat(s.n(3).store.registerCount()).isEqualTo(20);
  }

  @ParameterizedTest
  @ValueSource(longs = {999, 1000, 1001})
  void ofTwoFoldersForOneMemberOnlyTheLaterCountsWhateverTheTimeOfDay(long seconds) {
    MemoryDisk first = s.n(3).replace(EPOCH);
    s.settle(1, 2, 3);
    MemoryDisk second = s.n(3).replace(Epochs.propose(seconds, 3));
    s.settle(1, 2, 3);
    assertThat(s.n(3).votes()).isTrue();
    for (MemoryDisk returned : List.of(first, second)) {
      s.n(3).disk = returned;
      s.n(3).powerCycle();
      s.take();
      s.n(3).write("x", "stale", 0);
      s.n(1).read("x", 0);
      s.settle(1, 3);
      assertThat(s.outcomes()).isEmpty();
      assertThat(s.n(3).engine.deposition()).startsWith("n3 has been replaced: n1 knows");
      assertThat(s.n(1).store.latest(Key.of("x")).value()).isNull();
    }
  }

  @Test
  void whatWasCopiedFromAMemberStopsCountingWhenThatIsReplacedToo() {
    s = stage(Algorithm.SC_ABD, 5);
    s.n(5).replace(EPOCH);
    exchange(5, 1, 2, 3, 4);
    exchange(5, 4);
    s.talk();
    s.n(4).replace(EPOCH);
    s.settle(1, 2, 3, 4);
    s.settle(1, 2, 5);
    assertThat(s.n(5).votes()).isFalse();
    s.settle(4, 5);
    assertThat(s.n(5).votes()).isTrue();
  }

  @Test
  void twoOfThreeCannotBeReplacedAtOnce() {
    s.n(2).replace(EPOCH);
    s.n(3).replace(EPOCH);
    s.settle(1, 2, 3);
    assertThat(s.n(3).engine.abstention()).endsWith("it needs 2 voting members, and waits for n2");
    assertThat(s.n(1).store.roster().isOriginal()).isTrue();
  }

  @Test
  void itIsRefusedWhileAnyMemberIsKnownToBeOutdatedAndGoesOnAfterTheUpgrade() {
    s = stage(Algorithm.SC_ABD, 5);
    s.n(2).engine.met(0, true);
    s.n(2).engine.met(2, true);
    s.n(2).engine.met(2, false);
    s.n(2).engine.met(4, true);
    s.n(5).replace(EPOCH);
    s.settle(2, 3, 4, 5);
    assertThat(s.n(5).engine.abstention()).matches("the replacement of n5 is refused .*: n1");
    assertThat(s.n(2).store.roster().isOriginal()).isTrue();
    s.n(2).engine.met(0, false);
    s.settle(2, 3, 4, 5);
    assertThat(s.n(5).votes()).isTrue();
  }

  @Test
  void underAbdAWriteOutranksALostWritersStampThatSurfacedLater() {
    s = stage(Algorithm.ABD, 5);
    s.n(1).write("x", "old", 999);
    s.talk(1, 5);
    s.n(1).replace(EPOCH);
    s.settle(1, 2, 3, 4);
    assertThat(read(5, "x", 3, 4, 5)).isEqualTo("old");
    s.n(1).write("x", "new", 0);
    s.talk(1, 2, 3);
    assertThat(read(5, "x", 3, 4, 5)).isEqualTo("new");
  }

  @Test
  void aDeadMembersWordThatAnotherIsOutdatedLapses() {
    s = stage(Algorithm.SC_ABD, 5);
    s.n(2).engine.met(3, true);
    s.n(5).replace(EPOCH);
    s.settle(1, 2, 3, 4, 5);
    assertThat(s.n(5).engine.abstention()).contains("is refused");
    s.settle(1, 3, 4, 5);
    s.settle(1, 3, 4, 5);
    assertThat(s.n(5).votes()).isTrue();
  }

  @Test
  void aVotingNodeStoresAClaimAtOnce() {
    s.n(1).store.hearClaim(1, 22);
    assertThat(s.n(1).store.incarnationOf(1)).isEqualTo(22);
  }

  @Test
  void progressNamesWhomItWaitsForAndWhatItNoLongerBelieves() {
    List.of("a", "b").forEach(key -> s.n(1).write(key, "v", 0));
    s.talk(1, 2, 3);
    s.n(3).replace(EPOCH);
    exchange(3, 1, 2);
    exchange(3, 1);
    assertThat(s.n(3).engine.abstention()).endsWith("waits for n2");
    exchange(3, 2);
    assertThat(s.n(3).engine.report().get("voting"))
        .asString()
        .endsWith("50% copied, 1 registers)");

    s.n(3).input(engine -> engine.distrust(0, "n1 is a stranger"));
    assertThat(s.n(3).engine.abstention())
        .contains("25% copied")
        .endsWith("waits for n1; n1 is a stranger");
    s.settle(1, 2, 3);
    assertThat(s.n(3).engine.report()).containsEntry("voting", "yes");
  }

  @Test
  void aPageOrAResponseForTheLostFolderIsIgnored() {
    Version stale = new Version(9, 0, new byte[1]);
    s.n(3).replace(EPOCH);
    exchange(3, 1, 2);
    long rid = holdBack(3, 1).get(0).message().rid();
    List<Message.Entry> entries = List.of(new Message.Entry(Key.of("x"), stale));
    s.deliver(new Stage.Letter(1, 3, new Message.Page(9, rid, 0, 1, 1, entries)));
    assertThat(s.n(3).store.registerCount()).isZero();

    s.settle(1, 2, 3);
    s.n(3).read("x", 0);
    rid = holdBack(3, 1).get(0).message().rid();
    s.deliver(new Stage.Letter(1, 3, new Message.Response(9, rid, stale)));
    s.talk(2, 3);
    assertThat(s.outcomes()).containsExactly("n3 read x: nil");
  }

  @Test
  void eachPageIsAskedForUnderANewIdAndAtATimeAfterThePageBeforeIt() {
    List.of("a", "b").forEach(key -> s.n(1).write(key, "v", 5000));
    s.talk(1, 2);
    s.n(3).replace(EPOCH);
    exchange(3, 1, 2);
    Message first = s.deliver(3, 1).get(0).message();
    Message page = s.deliver(1, 3).get(0).message();
    Message second = s.deliver(3, 1).get(0).message();
    assertThat(page.time()).isGreaterThan(5000);
    assertThat(second.time()).isGreaterThan(page.time());
    assertThat(second.rid()).isNotEqualTo(first.rid());
  }

  @Test
  void newsOfAReplacementDropsOnlyTheAcknowledgementsOwedToTheLostFolder() {
    s.n(1).stallDisk();
    for (int node : List.of(2, 3)) {
      s.n(node).write("k" + node, "v", 0);
      s.deliver(node, 1);
    }
    s.talk();
    s.n(1).engine.learn(1, Epochs.NONE.raise(2, EPOCH));
    s.n(1).freeDisk();
    assertThat(s.inFlight).extracting(Stage.Letter::to).containsExactly(2);
  }

  @Test
  void aPageHoldsAllThatFitsWithItsKeysAndValues() {
    Settings pagesOf80Bytes = new Settings(2000, 250, false, Settings.NO_MAX_LAG, 80 * 32);
    s = new Stage(Algorithm.SC_ABD, 3, pagesOf80Bytes, new Parts());
    List.of("a", "b", "c", "d").forEach(key -> s.n(1).write(key.repeat(8), "12345678", 0));
    s.talk(1, 2);
    s.deliver(new Stage.Letter(3, 1, new Message.PageQuery(1, 1, -1, 0)));
    assertThat(((Message.Page) holdBack(1, 3).get(0).message()).entries()).hasSize(2);
  }

  @Test
  void aNodeLearnsOfReplacementsFromAHandshakeButOnlyOfItsMembers() {
    s.n(1).engine.learn(1, Epochs.NONE.raise(2, EPOCH).raise(3, EPOCH));
    assertThat(s.n(1).store.roster().epochs()).isEqualTo(Epochs.NONE.raise(2, EPOCH));
  }

  @Test
  void aDeadMembersConsentLapses() {
    s.n(3).replace(EPOCH);
    s.settle(1, 3);
    s.settle(3);
    s.settle(2, 3);
    assertThat(s.n(3).engine.abstention()).endsWith("waits for n1");
    assertThat(s.n(2).store.roster().isOriginal()).isTrue();
  }

  @Test
  void aMembersOwnClaimIsStoredOnlyWithTheVoteAndYieldsToAWitness() {
    s.n(3).replace(EPOCH);
    s.n(3).store.hearClaim(0, 11);
    s.n(3).store.hearClaim(1, 666);
    assertThat(s.n(3).store.incarnationOf(0)).isZero();
    assertThat(s.n(3).store.believedIncarnationOf(0)).isEqualTo(11);
    exchange(3, 1, 2);
    s.n(3).store.meet(1, 22);
    assertThat(s.n(3).store.believedIncarnationOf(1)).isEqualTo(22);
    s.settle(1, 2, 3);
    s.n(3).powerCycle();
    assertThat(s.n(3).store.incarnationOf(0)).isEqualTo(11);
    assertThat(s.n(3).store.incarnationOf(1)).isEqualTo(22);
  }
}
