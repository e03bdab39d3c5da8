package seriatim.harness.workload;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import seriatim.harness.api.Completion;

/**
 * One client thread, which performs patterns chosen at random and drops the rest of one that fails.
 *
 * <p>Of every three threads on a node, one moves seldom, one never and one often. Those that move
 * do so after any failure; those that stay keep load on both sides of a partition.
 */
final class PatternGenerator implements Generator {
  private static final List<Double> MOVE_CHANCES = List.of(0.005, 0.0, 0.1);
  private static final int WATCHED_MAX = 3;

  final WorkloadContext context;
  final SplittableRandom random;
  private final List<AccessPattern> patterns;
  private final double moveChance;
  private final Deque<Invocation> steps = new ArrayDeque<>();
  private final Deque<String> watched = new ArrayDeque<>();
  private String home;
  private long pauseNanos;
  private boolean failed;
  private int outagesSeen;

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
    boolean newSession = outages != outagesSeen && outages % 2 == 0;
    outagesSeen = outages;
    Invocation step = steps.remove();
    return new Invocation(pause, step.node(), step.isWrite(), step.key(), newSession);
  }

  /** Fills the steps, and returns the pause before the first. */
  private long compose(long nowNanos) {
    if (failed || random.nextDouble() < moveChance) {
      home = anywhere();
    }
    pauseNanos = -1;
    if (failed) {
      watched.forEach(key -> read(home, key));
    }
    pick(patterns).compose(this, nowNanos);
    long pause =
        pauseNanos >= 0 ? pauseNanos : random.nextLong(2 * context.gapNanos * steps.size() + 1);
    return failed ? context.backOffNanos() + random.nextLong(context.gapNanos + 1) : pause;
  }

  @Override
  public void completed(Invocation step, Completion completion) {
    failed = !completion.isOk();
    if (failed) {
      steps.clear();
    }
  }

  void read(String node, String key) {
    steps.add(Invocation.read(0, node, key));
  }

  void write(String node, String key) {
    steps.add(Invocation.write(0, context.writerFor(node), key));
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
