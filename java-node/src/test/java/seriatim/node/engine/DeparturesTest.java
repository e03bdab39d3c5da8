package seriatim.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import seriatim.node.protocol.Algorithm;

/** What the node adds to the paper. Here one sync reserves 100 ticks of the clock. */
class DeparturesTest {
  private final Stage s = new Stage(Algorithm.SC_ABD, 3);

  @Test
  void queriesSeeOnlySyncedStateAndTheAckComesLaterThanThey() {
    s.n(2).stallDisk();
    s.n(1).write("x", "a", 0);
    s.talk(1, 2);
    s.n(3).read("x", 10);
    s.talk(2, 3);
    s.n(2).sync();
    s.talk(1, 2);
    s.expect(
        """
        n1>n2 update lt=1 rid=1 x=a(1,n1)
        n3>n2 query lt=11 rid=1 x
        n2>n3 response lt=12 rid=1 nil
        n3 read x: nil [11,14]
        n2>n1 ack lt=13 rid=1
        n1 write x=a: ok [1,14]
        """);
  }

  @Test
  void anUpdateWithNothingToWriteStillWaitsForTheNewerOneToBeSynced() {
    s.n(2).stallDisk();
    s.n(1).write("x", "new", 10);
    s.talk(1, 2);
    s.n(3).write("x", "old", 0);
    s.talk(2, 3);
    s.expect(
        """
        n1>n2 update lt=11 rid=1 x=new(11,n1)
        n3>n2 update lt=1 rid=1 x=old(1,n3)
        """);
    s.n(2).sync();
    s.talk(2, 3);
    s.expect(
        """
        n2>n3 ack lt=15 rid=1
        n3 write x=old: ok [1,16]
        """);
  }

  @Test
  void aTokenAboveTheCeilingHoldsMessagesUntilTheCeilingIsSynced() {
    s.n(1).stallDisk();
    s.n(1).read("x", 500);
    assertThat(s.inFlight).isEmpty();
    s.n(1).sync();
    s.deliver(1, 2);
    s.expect("n1>n2 query lt=501 rid=1 x\n");
  }

  @Test
  void aPeersJumpHoldsTheResponseAndQueriesAloneRaiseTheRestartTime() {
    s.n(2).stallDisk();
    s.n(1).read("x", 500);
    s.talk(1, 2);
    s.expect("n1>n2 query lt=501 rid=1 x\n");
    s.n(2).sync();
    s.talk(1, 2);
    s.n(2).powerCycle();
    s.n(2).write("y", "a", 0);
    s.deliver(2, 3);
    s.expect(
        """
        n2>n1 response lt=502 rid=1 nil
        n1 read x: nil [501,504]
        n2>n3 update lt=603 rid=603 y=a(603,n2)
        """);
  }

  @Test
  void aReplyAboveTheCeilingIsHeldAndStillTimesOut() {
    s.n(2).read("x", 500);
    s.talk();
    s.n(1).stallDisk();
    s.n(1).read("x", 0);
    s.talk(1, 2);
    s.pass(2000);
    s.n(1).sync();
    s.expect(
        """
        n1>n2 query lt=1 rid=1 x
        n2>n1 response lt=504 rid=1 nil
        n1 read x: FAILED no majority answered within 2000 ms
        n2 read x: FAILED no majority answered within 2000 ms
        """);
  }

  @Test
  void nothingLeavesUntilANewAcquaintanceIsSynced() {
    s.n(1).stallDisk();
    s.n(1).store.meet(1, 42);
    s.n(1).read("x", 0);
    assertThat(s.inFlight).isEmpty();
    s.n(1).sync();
    assertThat(s.inFlight).hasSize(2);
  }

  @Test
  void anAckFromBeforeARestartCompletesNothingAfterIt() {
    s.n(1).write("x", "a", 0);
    s.deliver(1, 2);
    s.n(1).powerCycle();
    s.n(1).write("y", "b", 0);
    s.deliver(2, 1);
    s.expect(
        """
        n1>n2 update lt=1 rid=1 x=a(1,n1)
        n2>n1 ack lt=3 rid=1
        """);
  }

  @Test
  void aPhaseIsResentUnchangedAfterAWhileAndWhenALinkComesUp() {
    s.n(1).write("x", "a", 0);
    s.talk();
    s.pass(249);
    assertThat(s.inFlight).isEmpty();
    s.pass(1);
    assertThat(s.inFlight).extracting(Stage.Letter::to).containsExactly(2, 3);
    s.talk();
    s.n(1).input(engine -> engine.linkUp(2));
    s.talk(1, 2, 3);
    s.expect(
        """
        n1>n3 update lt=1 rid=1 x=a(1,n1)
        n3>n1 ack lt=3 rid=1
        n1 write x=a: ok [1,5]
        """);
  }

  @Test
  void aMalformedRequestIsRefusedWithItsReason() {
    s.n(1).read("k", -1);
    s.expect("n1 read k: REFUSED the token is negative\n");
  }

  @Test
  void aNodeThatAnswersTwiceCountsOnce() {
    Stage five = new Stage(Algorithm.SC_ABD, 5);
    five.n(1).read("x", 0);
    List<Stage.Letter> query = five.deliver(1, 2);
    five.n(2).write("x", "a", 0);
    query.forEach(five::deliver);
    five.inFlight.removeIf(letter -> letter.message().time() == 3);
    five.deliver(2, 1);
    five.expect(
        """
        n1>n2 query lt=1 rid=1 x
        n1>n2 query lt=1 rid=1 x
        n2>n1 response lt=2 rid=1 nil
        n2>n1 response lt=7 rid=1 a(3,n2)
        """);
    assertThat(five.inFlight).allMatch(letter -> letter.message().time() == 1);
  }

  @Test
  void operationsAtOneNodeOverlap() {
    s.n(1).write("x", "a", 0);
    s.talk();
    s.n(1).read("y", 0);
    s.talk(1, 2);
    s.pass(250);
    s.talk(1, 2);
    s.expect(
        """
        n1>n2 query lt=5 rid=2 y
        n2>n1 response lt=6 rid=2 nil
        n1 read y: nil [5,8]
        n1>n2 update lt=1 rid=1 x=a(1,n1)
        n2>n1 ack lt=8 rid=1
        n1 write x=a: ok [1,9]
        """);
  }

  @Test
  void aFarTokenIsTakenWhenThisNodeIsTheOneThatLags() {
    s.n(1).read("x", 16_000_000);
    s.n(1).read("x", 32_000_000);
    s.talk(1, 2);
    s.take();
    s.n(3).write("x", "a", 32_000_005);
    s.talk(2, 3);
    s.expect(
        """
        n3>n2 time-query lt=1 rid=1
        n2>n3 ack lt=32000003 rid=1
        n3>n2 update lt=32000006 rid=2 x=a(32000006,n3)
        n2>n3 ack lt=32000008 rid=2
        n3 write x=a: ok [32000006,32000010]
        """);
  }

  @Test
  void aMadeUpTokenIsRefusedAndLeavesTheClockAlone() {
    s.n(1).write("x", "a", Long.MAX_VALUE);
    s.talk(1, 2);
    s.n(1).read("x", 0);
    s.deliver(1, 2);
    s.expect(
        """
        n1>n2 time-query lt=1 rid=1
        n2>n1 ack lt=2 rid=1
        n1 write x=a: REFUSED the token 9223372036854775807 is far ahead of this cluster's clocks
        n1>n2 query lt=5 rid=2 x
        """);
  }

  @Test
  void aWriteThatTimesOutIsUnknownAndMayBeReadLater() {
    s.n(1).write("x", "a", 0);
    s.talk();
    s.pass(2000);
    s.pass(250);
    assertThat(s.inFlight).isEmpty();
    s.n(2).read("x", 0);
    s.talk(1, 2);
    s.expect(
        """
        n1 write x=a: UNKNOWN no majority answered within 2000 ms; the write may still take effect
        n2>n1 query lt=1 rid=1 x
        n1>n2 response lt=5 rid=1 a(1,n1)
        n2>n1 update lt=6 rid=2 x=a(1,n1)
        n1>n2 ack lt=7 rid=2
        n2 read x: a [1,10]
        """);
  }

  @Test
  void aWriteThatTimesOutBeforeItIsStampedFailsForGood() {
    Stage mw = new Stage(Algorithm.MW_ABD, 3);
    mw.n(1).write("x", "a", 0);
    mw.pass(2000);
    mw.talk(1, 2);
    mw.expect(
        """
        n1 write x=a: FAILED no majority answered within 2000 ms
        n1>n2 time-query lt=1 rid=1
        n2>n1 ack lt=2 rid=1
        """);
  }
}
