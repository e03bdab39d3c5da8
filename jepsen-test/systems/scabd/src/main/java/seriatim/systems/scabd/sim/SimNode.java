package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import seriatim.node.engine.Engine;
import seriatim.node.protocol.Cluster;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Request;
import seriatim.node.storage.Commit;
import seriatim.node.storage.Identity;
import seriatim.node.storage.Store;

/** One simulated machine: the node's real engine and store, in place of its threads and sockets. */
final class SimNode {
  private static final long TICK_NANOS = 5_000_000;

  /** One step of a node's thread. */
  private interface Input {
    void feed(Engine engine) throws IOException;
  }

  private final SimCluster cluster;
  private final int number;
  private final String name;
  private final KeyedRandom chance;
  private final SimDisk disk = new SimDisk();
  private final List<Input> backlog = new ArrayList<>();
  private final Set<Consumer<Outcome>> connections = new LinkedHashSet<>();
  private @Nullable Engine engine;
  private @Nullable Commit writing;
  private int runs;
  private boolean paused;

  SimNode(SimCluster cluster, int number) {
    this.cluster = cluster;
    this.number = number;
    this.name = cluster.name(number);
    this.chance = cluster.chance.of(~number);
    Cluster members = new Cluster("sim", cluster.scenario.algorithm(), cluster.scenario.members());
    try {
      Store.create(disk, new Identity(members, number, number + 1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean isUp() {
    return engine != null;
  }

  void start() {
    if (isUp()) {
      return;
    }
    cluster.trace.add(name, () -> "starts");
    try {
      Store store = Store.open(disk, cluster.scenario.storage());
      engine =
          new Engine(
              store,
              cluster.scenario.protocol(),
              cluster.parts(),
              (to, message) -> cluster.network.send(number, to, message),
              this::write);
      tick(++runs);
    } catch (IOException | RuntimeException e) {
      exit(e);
    }
  }

  /** Kills the process, perhaps in the middle of a commit. Returns whether it was running. */
  boolean kill() {
    boolean wasUp = isUp();
    List<Consumer<Outcome>> broken = List.copyOf(connections);
    stop();
    broken.forEach(
        client -> client.accept(Outcome.bad(Outcome.Status.UNKNOWN, "the connection was reset")));
    return wasUp;
  }

  /** As {@link #kill}, but unsynced writes are at risk and clients hear nothing. */
  boolean powerOff() {
    boolean wasUp = isUp();
    stop();
    disk.losePower(new SplittableRandom(chance.of(1).at(cluster.queue.nowNanos()).seed()));
    return wasUp;
  }

  private void stop() {
    if (writing != null) {
      disk.failAfter(
          (long) (8 * Math.pow(chance.of(2).at(cluster.queue.nowNanos()).fraction(), 3)));
      try {
        writing.write();
      } catch (IOException died) {
        cluster.trace.add(name, () -> "dies in the middle of a commit");
      }
      disk.failAfter(Long.MAX_VALUE);
    }
    engine = null;
    writing = null;
    paused = false;
    runs++;
    backlog.clear();
    connections.clear();
  }

  boolean pause() {
    paused = isUp();
    return paused;
  }

  /** Works through what arrived meanwhile, in no fixed order, as ready sockets are read. */
  void resume() {
    List<Input> inputs = new ArrayList<>(backlog);
    Collections.shuffle(inputs, new Random(chance.of(3).seed()));
    backlog.clear();
    paused = false;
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
              name, () -> "gets from " + cluster.name(from) + ": " + Trace.describe(message));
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
        running ->
            running.submit(
                request,
                cluster.queue.nowMs(),
                outcome -> {
                  connections.remove(client);
                  client.accept(outcome);
                }));
  }

  private void tick(int run) {
    if (run == runs) {
      if (!paused) {
        handle(running -> running.tick(cluster.queue.nowMs()));
      }
      cluster.queue.after(TICK_NANOS, () -> tick(run));
    }
  }

  private void write(Commit commit) {
    int run = runs;
    writing = commit;
    cluster.queue.after(
        cluster.duration(cluster.climate().syncNanos(), chance.at(cluster.queue.nowNanos())),
        () -> {
          if (run == runs) {
            handle(
                running -> {
                  writing = null;
                  commit.write();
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
      } catch (IOException | RuntimeException e) {
        exit(e);
      }
    }
  }

  private void exit(Exception cause) {
    cluster.trace.add(
        name, () -> "exits: " + cause + " at " + Arrays.toString(cause.getStackTrace()));
    cluster.history.nodeExited(name, 255);
    writing = null;
    kill();
  }
}
