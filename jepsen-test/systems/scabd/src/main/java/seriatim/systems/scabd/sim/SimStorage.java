package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.SplittableRandom;
import seriatim.node.protocol.Cluster;
import seriatim.node.storage.Commit;
import seriatim.node.storage.FolderRefusedException;
import seriatim.node.storage.Identity;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;
import seriatim.systems.scabd.Rare;

/** One node's data folder, and the mishaps that befall it in commits and in recovery. */
final class SimStorage {
  private final SimCluster cluster;
  private final String name;
  private final KeyedRandom chance;
  private final SimDisk disk;
  private long fullUntilNanos;

  /** Makes a member's first folder if {@code proposedEpoch} is 0, and else a replacement. */
  SimStorage(SimCluster cluster, int number, long proposedEpoch) {
    Scenario scenario = cluster.scenario;
    this.cluster = cluster;
    this.name = cluster.name(number);
    this.chance = cluster.chance.of(~number).of(0);
    this.disk = new SimDisk(cluster.sightings);
    Cluster members = new Cluster("sim", scenario.algorithm(), scenario.members());
    if (chance.of(6).fraction() < 0.5) {
      disk.tellRoom();
    }
    try {
      if (proposedEpoch != 0) {
        Store.createReplacement(disk, new Identity(members, number, proposedEpoch));
        return;
      }
      Store.create(disk, new Identity(members, number, chance.seed() | 1));
      long epoch = scenario.clocks().epochOf(number);
      if (epoch > 0) {
        age(epoch);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Leaves the folder as a run would whose clock had got this far. */
  private void age(long time) throws IOException {
    try (Store store = Store.open(disk, cluster.scenario.storage())) {
      store.reserve(time - cluster.scenario.storage().clockReserve());
      Commit commit = store.nextCommit();
      if (commit != null) {
        commit.write();
      }
    }
  }

  /** Opens the store. In a rough climate, the attempts before this one met damage or a crash. */
  Store recover(StoreSettings settings) throws IOException {
    SplittableRandom random = randomNow(1);
    makeRoomIfDue();
    if (cluster.climate().roughStarts() && fullUntilNanos == 0) {
      while (random.nextInt(3) == 0) {
        crashInRecovery(settings, random);
      }
      Optional<Runnable> repair = random.nextInt(3) == 0 ? disk.damage(random) : Optional.empty();
      if (repair.isPresent()) {
        try {
          Store store = Store.open(disk, settings);
          cluster.wrong(name, "it started from a log that had been damaged before its last frame");
          return store;
        } catch (FolderRefusedException e) {
          cluster.trace.add(name, () -> "refuses its folder, which is then repaired: " + e);
          cluster.sightings.saw(Rare.DAMAGE_REFUSED);
          repair.get().run();
        }
      }
    }
    Store store = Store.open(disk, settings);
    cluster.sightings.sawIf(store.tornBytes() > 0, Rare.TORN_TAIL);
    return store;
  }

  private void crashInRecovery(StoreSettings settings, SplittableRandom random) throws IOException {
    disk.failAfter(random.nextInt(9));
    try {
      Store.open(disk, settings).close();
    } catch (SimDisk.Failure died) {
      cluster.trace.add(name, () -> "dies during recovery");
      cluster.sightings.saw(Rare.CRASH_IN_RECOVERY);
    } finally {
      disk.failAfter(Long.MAX_VALUE);
    }
    if (random.nextBoolean()) {
      disk.losePower(random);
    }
  }

  /** Writes a commit. Now and then the disk fills up for a while, or a sync fails. */
  void write(Commit commit) throws IOException {
    makeRoomIfDue();
    if (chance.of(2).of(cluster.queue.nowNanos()).fraction() < cluster.climate().diskErrors()) {
      SplittableRandom random = randomNow(3);
      if (random.nextBoolean()) {
        disk.failSyncAfter(random.nextInt(2));
      } else {
        disk.leaveRoom(random.nextInt(200));
        fullUntilNanos =
            cluster.queue.nowNanos() + 1 + random.nextLong(Scenario.OP_TIMEOUT.toNanos() / 2);
      }
    }
    try {
      commit.write();
    } finally {
      disk.failSyncAfter(Long.MAX_VALUE);
    }
  }

  /** Writes as much of a commit as a process does that dies meanwhile. */
  void dieDuring(Commit commit) {
    disk.failAfter((long) (8 * Math.pow(randomNow(4).nextDouble(), 3)));
    try {
      commit.write();
    } catch (IOException died) {
      cluster.trace.add(name, () -> "dies in the middle of a commit");
      cluster.sightings.saw(Rare.CRASH_IN_COMMIT);
    } finally {
      disk.failAfter(Long.MAX_VALUE);
    }
  }

  void losePower() {
    cluster.sightings.sawIf(disk.files() > 1, Rare.POWER_CUT_IN_COMPACTION);
    disk.losePower(randomNow(5));
  }

  private void makeRoomIfDue() {
    if (cluster.queue.nowNanos() >= fullUntilNanos) {
      fullUntilNanos = 0;
      disk.leaveRoom(Long.MAX_VALUE);
    }
  }

  private SplittableRandom randomNow(int subject) {
    return new SplittableRandom(chance.of(subject).at(cluster.queue.nowNanos()).seed());
  }
}
