package seriatim.systems.scabd.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import seriatim.node.protocol.Epochs;

/**
 * One member: its present machine, and any that it replaced. A replaced one may run on, or come
 * back, and then gets a share of all that is sent to the member.
 */
final class SimMember {
  private final SimCluster cluster;
  private final int number;
  private final KeyedRandom chance;
  private final List<SimNode> earlier = new ArrayList<>();
  private SimNode present;
  private int replacements;

  /** Counts the times that the replaced machines were stopped, which cancels their return. */
  private int dismissals;

  SimMember(SimCluster cluster, int number) {
    this.cluster = cluster;
    this.number = number;
    this.chance = cluster.chance.of(~number).of(9);
    this.present = new SimNode(cluster, number, 0);
  }

  SimNode present() {
    return present;
  }

  boolean wasReplaced() {
    return replacements > 0;
  }

  /** The machine that a message or a request reaches. */
  SimNode reached(int subject) {
    if (earlier.isEmpty()) {
      return present;
    }
    double dice = chance.of(subject).of(cluster.queue.nowNanos()).fraction();
    SimNode old = earlier.get((int) (2 * dice * earlier.size()) % earlier.size());
    return dice < 0.5 && old.isUp() ? old : present;
  }

  /** Starts a new machine on an empty folder. */
  void replace() {
    SplittableRandom random = new SplittableRandom(chance.of(++replacements).seed());
    SimNode old = present;
    // The time of day may have gone back, unless an unfinished attempt might then outrank this one.
    long seconds = old.isWhole() && random.nextInt(4) == 0 ? 1 : 1000L * replacements;
    // A candidate that came back would be a new order to replace the member.
    boolean mayReturn = old.isWhole() || old.hasEpoch();
    int fate = mayReturn ? random.nextInt(3) : 0;
    old.markReplaced();
    if (fate != 1) {
      old.powerOff();
    }
    if (fate != 0) {
      earlier.add(old);
    }
    present = new SimNode(cluster, number, Epochs.propose(seconds, random.nextLong()));
    present.start();
    if (fate == 2) {
      int before = dismissals;
      cluster.queue.after(
          random.nextLong(Scenario.OP_TIMEOUT.toNanos()),
          () -> {
            if (dismissals == before) {
              cluster.trace.add(cluster.name(number), () -> "has its old folder come back");
              old.start();
            }
          });
    }
  }

  /** Stops the replaced machines for good. */
  void dismissEarlier() {
    dismissals++;
    earlier.forEach(SimNode::kill);
    earlier.clear();
  }
}
