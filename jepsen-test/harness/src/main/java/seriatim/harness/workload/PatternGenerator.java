package seriatim.harness.workload;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Completion;

/**
 * One client thread, which performs patterns chosen at random and drops the rest of one that fails.
 *
 * <p>Of every three threads on a node, one moves seldom, one never and one often. Those that move
 * do so after any failure; those that stay keep load on both sides of a partition.
 */
final class PatternGenerator implements Generator {
  /** What a planned step does. A compare-and-set learns its values only when its turn comes. */
  private enum Action {
    READ,
    WRITE,
    /** Expects the value that the pattern last read or set. */
    CAS,
    /** Expects the value that the pattern last replaced, which can never come back. */
    STALE_CAS
  }

  private record Step(Action action, String node, String key) {}

  private static final List<AccessPattern> CAS_PATTERNS =
      List.of(AccessPattern.CAS_RACE, AccessPattern.CAS_CHAIN);
  private static final int PATTERNS_PER_CAS = 5;
  private static final List<Double> MOVE_CHANCES = List.of(0.005, 0.0, 0.1);
  private static final int WATCHED_MAX = 3;
  private static final String MISSED = "p";
  private static final int MISSED_REGISTERS = 48;

  final WorkloadContext context;
  final SplittableRandom random;
  private final List<AccessPattern> patterns;
  private final double moveChance;
  private final Deque<Step> steps = new ArrayDeque<>();
  private final Deque<String> watched = new ArrayDeque<>();
  private String home;
  private long pauseNanos;
  private boolean failed;
  private int outagesSeen;

  /** Counts down to the step that begins a new session, if the pattern has one. */
  private int stepsToRenewal;

  private @Nullable String latest;
  private @Nullable String replaced;

  PatternGenerator(
      WorkloadContext context, List<AccessPattern> patterns, int thread, SplittableRandom random) {
    int n = context.members.size();
    this.context = context;
    this.patterns = patterns;
    this.random = random;
    this.moveChance = MOVE_CHANCES.get(thread / n % MOVE_CHANCES.size());
    this.home = context.members.get(thread % n);
  }

  @Override
  public Invocation next(int process, long nowNanos) {
    long pause = 0;
    if (steps.isEmpty()) {
      pause = compose(nowNanos);
    }
    // Old sessions show what an outage lost; new ones, what only an old token would repair.
    int outages = context.outages();
    boolean newSession = stepsToRenewal == 1 || (outages != outagesSeen && outages % 2 == 0);
    stepsToRenewal = Math.max(0, stepsToRenewal - 1);
    outagesSeen = outages;
    Step step = steps.remove();
    String expected =
        switch (step.action()) {
          case READ, WRITE -> null;
          case CAS -> latest;
          case STALE_CAS -> replaced != null ? replaced : latest;
        };
    // With nothing to expect, a compare-and-set is a plain write, which gives the next one a value.
    Invocation.Swap swap =
        expected == null ? null : new Invocation.Swap(expected, context.ledger().nextValue());
    return new Invocation(
        pause, step.node(), step.action() != Action.READ, step.key(), newSession, swap);
  }

  /** Fills the steps, and returns the pause before the first. */
  private long compose(long nowNanos) {
    if (failed || random.nextDouble() < moveChance) {
      home = anywhere();
    }
    pauseNanos = -1;
    stepsToRenewal = 0;
    if (patterns.contains(AccessPattern.REJOIN)) {
      writeInThePast();
    }
    if (failed) {
      watched.forEach(key -> read(home, key));
    }
    replaced = null;
    pick(context.hasCas && random.nextInt(PATTERNS_PER_CAS) == 0 ? CAS_PATTERNS : patterns)
        .compose(this, nowNanos);
    long pause =
        pauseNanos >= 0 ? pauseNanos : random.nextLong(2 * context.gapNanos * steps.size() + 1);
    return failed ? context.backOffNanos() + random.nextLong(context.gapNanos + 1) : pause;
  }

  /**
   * While nodes are away, the others write one register after another, and leave each alone. A
   * client that is stuck on an absent node writes the latest of those, from a clock that has not
   * heard of it. If that gets through as the node returns, the read after it shows whose value won.
   */
  private void writeInThePast() {
    if (!context.lastAway().contains(home)) {
      if (!context.away().isEmpty() && random.nextInt(6) == 0) {
        String key = MISSED + context.missedWrites().incrementAndGet() % MISSED_REGISTERS;
        write(home, key);
        if (moveChance > 0 && random.nextInt(4) == 0) {
          // A new session has no token, so it too can write from the absent node's own clock.
          String absent = pick(context.lastAway());
          write(absent, key);
          read(absent, key);
          stepsToRenewal = 2;
        }
      }
    } else if (failed && random.nextInt(4) > 0) {
      String key = context.lastMissed();
      write(home, key);
      read(home, key);
    }
  }

  @Override
  public void completed(Invocation step, Completion completion) {
    failed = !step.isServedBy(completion);
    Invocation.Swap swap = step.swap();
    if (failed) {
      steps.clear();
    } else if (!step.isWrite()) {
      latest = completion.value();
    } else if (swap != null && completion.isOk()) {
      latest = swap.value();
      replaced = swap.expected();
    } else if (swap != null) {
      steps.removeIf(later -> later.action() == Action.CAS || later.action() == Action.STALE_CAS);
    } else if (step.key().startsWith(MISSED)) {
      context.missed(step.key());
    }
  }

  void read(String node, String key) {
    steps.add(new Step(Action.READ, node, key));
  }

  void write(String node, String key) {
    steps.add(new Step(Action.WRITE, context.writerFor(node), key));
  }

  /** A compare-and-set from the value that the step before it read or set. */
  void cas(String node, String key) {
    steps.add(new Step(Action.CAS, context.writerFor(node), key));
  }

  /** A compare-and-set that must be refused, if the one before it succeeded. */
  void staleCas(String node, String key) {
    steps.add(new Step(Action.STALE_CAS, context.writerFor(node), key));
  }

  /** Replaces the random pause before this pattern. */
  void startAfter(long nanos) {
    pauseNanos = nanos;
  }

  /** Has the register read again after each failure, until newer ones displace it. */
  void watch(String key) {
    watched.remove(key);
    watched.addFirst(key);
    if (watched.size() > WATCHED_MAX) {
      watched.removeLast();
    }
  }

  String home() {
    return home;
  }

  /** One of these nodes, unless this thread stays at home. */
  String visit(List<String> nodes) {
    return moveChance == 0 ? home : pick(nodes);
  }

  /** Mostly a node on the majority side, so that a fault does not trap every thread at once. */
  String anywhere() {
    return anywhereBut(random.nextInt(4) == 0 ? List.of() : context.away());
  }

  /** A node other than these, if there is one. */
  String anywhereBut(List<String> avoided) {
    boolean free = avoided.isEmpty() || avoided.size() == context.members.size();
    return visit(
        free
            ? context.members
            : context.members.stream().filter(node -> !avoided.contains(node)).toList());
  }

  <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }
}
