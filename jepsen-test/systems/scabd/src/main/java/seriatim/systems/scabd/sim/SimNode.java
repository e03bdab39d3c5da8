package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import seriatim.node.engine.Engine;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Protocol;
import seriatim.node.protocol.Request;
import seriatim.node.protocol.Roster;
import seriatim.node.storage.Commit;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;
import seriatim.systems.scabd.Rare;

/** One simulated machine: the node's real engine and store, in place of its threads and sockets. */
final class SimNode {
  private static final long TICK_NANOS = 5_000_000;
  private static final double CLEAN_STOP_CHANCE = 0.15;

  /** One step of a node's thread. */
  private interface Input {
    void feed(Engine engine) throws IOException;
  }

  private final SimCluster cluster;
  private final int number;
  private final String name;
  private final KeyedRandom chance;
  private final SimStorage storage;
  private final List<Input> backlog = new ArrayList<>();
  private final Set<Consumer<Outcome>> connections = new LinkedHashSet<>();
  private @Nullable Engine engine;
  private @Nullable Store store;
  private @Nullable Commit writing;
  private int runs;
  private boolean paused;

  /** Whether a fault has the node, so that nothing but the fault's end may start it. */
  private boolean held;

  /** Whether this run has a low limit on stored bytes, which its operator is going to lift. */
  private boolean cramped;

  /** Whether it would vote after a power cut. */
  private boolean whole;

  /** Whether a newer folder has been made for its member. */
  private boolean replaced;

  /** Makes a member's first machine if {@code proposedEpoch} is 0, and else a replacement. */
  SimNode(SimCluster cluster, int number, long proposedEpoch) {
    this.cluster = cluster;
    this.number = number;
    this.name = cluster.name(number);
    this.chance = cluster.chance.of(~number);
    this.storage = new SimStorage(cluster, number, proposedEpoch);
    this.whole = proposedEpoch == 0;
  }

  boolean isWhole() {
    return whole;
  }

  /** Whether it is running, and has taken an epoch if it needs one. */
  boolean hasEpoch() {
    return store != null
        && store.roster().standing() != Roster.Standing.CANDIDATE
        && store.covers(0);
  }

  void markReplaced() {
    replaced = true;
  }

  boolean isUp() {
    return engine != null;
  }

  void start() {
    held = false;
    if (isUp()) {
      return;
    }
    cluster.trace.add(name, () -> "starts");
    StoreSettings settings = cluster.scenario.storageAt(cluster.queue.nowNanos());
    cramped = settings.maxStoredBytes() < Long.MAX_VALUE;
    try {
      store = storage.recover(settings);
      engine =
          new Engine(
              store,
              cluster.scenario.protocol(),
              cluster.parts(),
              (to, message) -> cluster.network.send(number, to, message),
              this::write);
      tick(++runs);
    } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
      exit(e);
    }
  }

  /** Ends the process, mostly with no warning. Returns whether it was running. */
  boolean kill() {
    boolean wasUp = isUp();
    held = true;
    if (!paused && chance.of(1).at(cluster.queue.nowNanos()).fraction() < CLEAN_STOP_CHANCE) {
      stopCleanly();
    }
    die();
    return wasUp;
  }

  /** As {@link #kill}, but unsynced writes are at risk and clients hear nothing. */
  boolean powerOff() {
    boolean wasUp = isUp();
    held = true;
    stop();
    storage.losePower();
    return wasUp;
  }

  /** Does what the node does on SIGTERM. */
  private void stopCleanly() {
    Commit commit = writing;
    writing = null;
    try {
      if (engine != null && store != null) {
        engine.giveUpAll("the node is stopping");
        if (commit != null) {
          storage.write(commit);
          store.committed(commit);
        }
        store.sealNow();
      }
    } catch (IOException | RuntimeException e) {
      exit(e);
    }
    die();
  }

  private void die() {
    List<Consumer<Outcome>> broken = List.copyOf(connections);
    stop();
    broken.forEach(
        client -> client.accept(Outcome.bad(Outcome.Status.UNKNOWN, "the connection was reset")));
  }

  private void stop() {
    cluster.sightings.sawIf(!whole && !replaced && hasEpoch(), Rare.CRASH_IN_COPY);
    if (writing != null) {
      storage.dieDuring(writing);
    }
    engine = null;
    store = null;
    writing = null;
    paused = false;
    runs++;
    backlog.clear();
    connections.clear();
  }

  boolean pause() {
    held = true;
    paused = isUp();
    return paused;
  }

  /** Works through what arrived meanwhile, in no fixed order, as ready sockets are read. */
  void resume() {
    List<Input> inputs = new ArrayList<>(backlog);
    Collections.shuffle(inputs, new Random(chance.of(3).seed()));
    backlog.clear();
    paused = false;
    start();
    handle(
        running -> {
          for (Input input : inputs) {
            input.feed(running);
          }
        });
  }

  void receive(int from, Message message) {
    handle(
        running -> {
          cluster.trace.add(
              name, () -> "gets from " + cluster.name(from) + ": " + cluster.describe(message));
          if (SimNetwork.contentOf(message) instanceof Message.Update
              && store != null
              && store.isBacklogged()) {
            cluster.sightings.saw(Rare.DISK_QUEUE_FULL);
          }
          running.receive(from, message);
        });
  }

  void linkUp(int peer) {
    handle(running -> running.linkUp(peer));
  }

  /** Takes a client's request. The node must be up. */
  void submit(Request request, Consumer<Outcome> client) {
    connections.add(client);
    handle(
        running -> {
          if (store != null && request.token() - store.ceiling() > Protocol.MAX_TOKEN_LEAD) {
            cluster.sightings.saw(Rare.TOKEN_DOUBTED);
          }
          running.submit(
              request,
              cluster.queue.nowMs(),
              outcome -> {
                connections.remove(client);
                client.accept(outcome);
              });
        });
  }

  private void tick(int run) {
    if (run != runs) {
      return;
    }
    if (!paused && cramped && cluster.scenario.hasRoomAt(cluster.queue.nowNanos())) {
      cluster.trace.add(name, () -> "is restarted with no limit on stored bytes");
      stopCleanly();
      start();
      return;
    }
    if (!paused) {
      handle(running -> running.tick(cluster.queue.nowMs()));
    }
    cluster.queue.after(TICK_NANOS, () -> tick(run));
  }

  private void write(Commit commit) {
    int run = runs;
    writing = commit;
    cluster.queue.after(
        cluster.duration(
            cluster.climate().syncNanosOf(number), chance.at(cluster.queue.nowNanos())),
        () -> {
          if (run == runs) {
            handle(
                running -> {
                  writing = null;
                  storage.write(commit);
                  cluster.trace.add(name, () -> "has synced");
                  running.committed(commit);
                });
          }
        });
  }

  private void handle(Input input) {
    Engine running = engine;
    if (paused) {
      backlog.add(input);
    } else if (running != null) {
      try {
        input.feed(running);
        running.flush();
        observe(running);
      } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
        exit(e);
      }
    }
  }

  private void observe(Engine running) {
    String deposition = running.deposition();
    if (deposition != null) {
      cluster.trace.add(name, () -> "exits: " + deposition);
      if (replaced) {
        cluster.sightings.saw(Rare.OLD_FOLDER_STOPPED);
      } else {
        cluster.wrong(name, "its newest folder stopped: " + deposition);
      }
      running.giveUpAll("the node has failed");
      held = true;
      die();
    } else if (!whole
        && hasEpoch()
        && store != null
        && store.roster().standing() == Roster.Standing.VOTING) {
      cluster.trace.add(name, () -> "has finished its copy");
      whole = true;
    }
  }

  /** A node may stop for a failed sync, and is then started again. Any other exit fails. */
  private void exit(Throwable cause) {
    Engine failed = engine;
    writing = null;
    if (cause instanceof SimDisk.Failure) {
      cluster.trace.add(name, () -> "exits: " + cause.getMessage());
      if (failed != null) {
        failed.giveUpAll("the node has failed");
      }
      cluster.queue.after(
          chance.of(2).at(cluster.queue.nowNanos()).around(TICK_NANOS),
          () -> {
            if (!held) {
              start();
            }
          });
    } else {
      cluster.trace.add(
          name, () -> "exits: " + cause + " at " + Arrays.toString(cause.getStackTrace()));
      cluster.history.nodeExited(name, 255);
    }
    die();
  }
}
