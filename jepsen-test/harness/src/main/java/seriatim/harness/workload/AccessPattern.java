package seriatim.harness.workload;

import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;

/** A few operations that one client sends back to back, shaped to make some fault visible. */
enum AccessPattern {
  /**
   * One random operation on a sliding window of registers. Those that the window has left are still
   * read now and then but never written again, so a lost write to one stays visible.
   */
  RANDOM {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      SplittableRandom random = client.random;
      long oldest = nowNanos / client.context.timeoutNanos;
      long register = oldest + random.nextInt(WINDOW);
      if (random.nextBoolean()) {
        client.write(client.home(), "r" + register);
      } else {
        client.read(
            client.home(),
            "r" + (random.nextInt(10) == 0 ? random.nextLong(oldest + 1) : register));
      }
    }
  },

  /** One process's part of a litmus test, on the pair of registers that the others are using. */
  LITMUS {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      long pair = client.context.litmusRuns().getAndIncrement() / RUNS_PER_PAIR % PAIRS;
      boolean mirrored = client.random.nextBoolean();
      String shape = client.pick(SHAPES);
      for (int at = 0; at < shape.length(); at += 3) {
        String key = ((shape.charAt(at + 1) == 'x') == mirrored ? "y" : "x") + pair;
        String node = client.random.nextInt(3) == 0 ? client.anywhere() : client.home();
        if (shape.charAt(at) == 'W') {
          client.write(node, key);
        } else {
          client.read(node, key);
        }
      }
    }
  },

  /** Clients write one register on a common beat, so that their writes race, and read it back. */
  HOT {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      startOnTheBeat(client, nowNanos);
      client.write(client.home(), "hot");
      client.read(client.home(), "hot");
      client.read(client.anywhere(), "hot");
      client.read(client.anywhere(), "hot");
    }
  },

  /**
   * Writes a register that is then left alone, or watches the newest such register while its write
   * is still under way. The client reads these again after its next failure.
   */
  COLD {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      boolean writing = client.random.nextInt(3) == 0;
      AtomicLong writes = client.context.coldWrites();
      String key = "c" + (writing ? writes.incrementAndGet() : writes.get()) % COLD_REGISTERS;
      client.watch(key);
      if (writing) {
        client.write(client.home(), key);
      } else {
        client.read(client.home(), key);
        client.read(client.anywhere(), key);
      }
    }
  },

  /**
   * Works on the majority side, then writes on a node whose clock may lag and reads that back. If
   * the node is still away, the write waits there and completes just as it rejoins. With no fault
   * so far, the node is the last member, which this pattern otherwise leaves idle.
   */
  REJOIN {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      List<String> members = client.context.members;
      List<String> behind =
          client.context.lastAway().isEmpty()
              ? members.subList(members.size() - 1, members.size())
              : client.context.lastAway();
      String busy = client.anywhereBut(behind);
      boolean mirrored = client.random.nextBoolean();
      String key = mirrored ? "a" : "b";
      String other = mirrored ? "b" : "a";
      client.read(busy, key);
      client.write(busy, client.random.nextBoolean() ? key : other);
      if (client.random.nextBoolean()) {
        client.write(client.visit(behind), key);
      }
      client.read(busy, key);
      client.read(busy, other);
    }
  },

  /** Clients read one register on a common beat, and race to replace the value that they saw. */
  CAS_RACE {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      startOnTheBeat(client, nowNanos);
      client.read(client.home(), "race");
      client.cas(client.home(), "race");
      client.read(client.anywhere(), "race");
    }
  },

  /**
   * Each compare-and-set builds on the one before, perhaps on another node, and the last tries a
   * value that is gone. The register is one of the window's, so plain writes break in.
   */
  CAS_CHAIN {
    @Override
    void compose(PatternGenerator client, long nowNanos) {
      String key = "r" + (nowNanos / client.context.timeoutNanos + client.random.nextInt(WINDOW));
      client.read(client.home(), key);
      client.cas(client.home(), key);
      client.cas(client.anywhere(), key);
      client.staleCas(client.anywhere(), key);
      client.read(client.home(), key);
    }
  };

  private static final int WINDOW = 5;
  private static final int PAIRS = 8;
  private static final int RUNS_PER_PAIR = 6;
  private static final int COLD_REGISTERS = 32;

  /** The parts of store buffering, message passing, 2+2W, load buffering and read coherence. */
  private static final List<String> SHAPES =
      List.of("Wx Ry", "Wx Wy Ry", "Rx Ry", "Rx Wy Ry", "Rx Wx Rx", "Rx Rx");

  /** Adds this pattern's steps to the client's. */
  abstract void compose(PatternGenerator client, long nowNanos);

  private static void startOnTheBeat(PatternGenerator client, long nowNanos) {
    long beatNanos = Math.max(1, 8 * client.context.gapNanos);
    client.startAfter(beatNanos - nowNanos % beatNanos);
  }
}
