package seriatim.checker.search;

import static seriatim.checker.search.Problem.NEVER;
import static seriatim.checker.search.Problem.NONE;

import org.jspecify.annotations.Nullable;

/**
 * The writes that each operation could have seen, where it does not name one. An operation that
 * needs something of its register is an <em>observer</em>, and its <em>source</em> is a write or
 * one of the two constants here.
 */
public final class Sources {
  /** The register had not been written. */
  public static final int INITIAL = -2;

  /** Nothing stores a value that the observer could have seen. */
  public static final int NOBODY = -3;

  final Problem problem;
  private final boolean timed;
  private final Budget budget;

  /** All operations, and those that change a register by version and by register, as they began. */
  private final int[] byStart;

  private final Groups byVersion;
  private final Groups byKey;

  /**
   * An observer's possible sources, sorted by what the given order of operations says of them.
   *
   * @param live those that it leaves open, the likeliest first
   * @param cover the latest operation before the observer that left a value which it did not see,
   *     or NONE
   * @param covered those that come before the cover, the likeliest first
   * @param late those that come after the observer, the earliest first
   */
  @SuppressWarnings("ArrayRecordComponent") // They are never compared.
  public record Choices(int[] live, int cover, int[] covered, int[] late) {
    public int likeliest() {
      int[] best = live.length > 0 ? live : covered.length > 0 ? covered : late;
      return best.length > 0 ? best[0] : NOBODY;
    }
  }

  Sources(Problem problem, boolean timed, Budget budget) {
    this.problem = problem;
    this.timed = timed;
    this.budget = budget;
    budget.spend(8L * problem.size);
    byStart = Ints.sortBy(Ints.upTo(problem.size), Ints.widen(problem.start));
    int[] writes =
        Ints.pick(byStart, Ints.where(problem.size, i -> !problem.onlyReads(byStart[i])));
    byVersion = new Groups(problem.versionCount, Ints.pick(problem.puts, writes), writes);
    byKey = new Groups(problem.keyCount, Ints.pick(problem.key, writes), writes);
  }

  /** An unknown operation that would change nothing is no observer, since nothing needs it. */
  public boolean observes(int op) {
    return !problem.isWrite(op) && (problem.certain(op) || !problem.onlyReads(op));
  }

  /** How many sources an observer could have; for a refusal, at most. */
  public int count(int op) {
    return writes(op).size(group(op)) + (acceptsInitial(op) ? 1 : 0);
  }

  /** The latest write begun before the observer ended; or the initial value; or a later write. */
  public int likeliest(int op) {
    Groups writes = writes(op);
    int group = group(op);
    int by = deadline(op);
    int begun =
        writes.size(group) == 1 && !acceptsInitial(op)
            ? writes.to(group)
            : writes.firstWhere(group, write -> problem.start[write] > by);
    for (int at = begun - 1; at >= writes.from(group); at--) {
      if (problem.accepts(op, problem.puts[writes.item(at)])) {
        return writes.item(at);
      }
      budget.spend(1);
    }
    for (int at = begun; at < writes.to(group) && !acceptsInitial(op); at++) {
      if (problem.accepts(op, problem.puts[writes.item(at)])) {
        return writes.item(at);
      }
    }
    return acceptsInitial(op) ? INITIAL : NOBODY;
  }

  /** The observer's sources, given that the certain operations in {@code known} happened. */
  Choices choices(int op, int[] known) {
    Groups writes = writes(op);
    int group = group(op);
    budget.spend(known.length + 4L * writes.size(group));
    int cover = NONE;
    for (int other : known) {
      if (problem.key[other] == problem.key[op]
          && problem.leaves(other) != NONE
          && !problem.accepts(op, problem.leaves(other))
          && precedes(other, op)
          && (cover == NONE || problem.start[other] >= problem.start[cover])) {
        cover = other;
      }
    }
    IntList live = new IntList();
    IntList covered = new IntList();
    IntList late = new IntList();
    int by = deadline(op);
    int begun = writes.firstWhere(group, write -> problem.start[write] > by);
    for (int at = begun - 1; at >= writes.from(group); at--) {
      sort(op, writes.item(at), cover, live, covered, late);
    }
    if (acceptsInitial(op)) {
      (cover == NONE ? live : covered).add(INITIAL);
    }
    for (int at = begun; at < writes.to(group); at++) {
      sort(op, writes.item(at), cover, live, covered, late);
    }
    return new Choices(live.toArray(), cover, covered.toArray(), late.toArray());
  }

  private void sort(int op, int write, int cover, IntList live, IntList covered, IntList late) {
    if (problem.accepts(op, problem.puts[write])) {
      boolean before = cover != NONE && precedes(write, cover);
      (precedes(op, write) ? late : before ? covered : live).add(write);
    }
  }

  /**
   * Finds, in O(n log n), an observer for which time alone leaves no source, and its cover. Returns
   * null if there is none. Only for problems whose times count.
   */
  int @Nullable [] stranded() {
    budget.spend(16L * problem.size);
    int[] latestEnd = new int[problem.size];
    for (int version = 0; version < problem.versionCount; version++) {
      for (int at = byVersion.from(version), latest = 0; at < byVersion.to(version); at++) {
        latest = Math.max(latest, problem.end[byVersion.item(at)]);
        latestEnd[at] = latest;
      }
    }
    // By register, of the operations that have ended: the last to begin, and the last to begin
    // among those that left another value.
    int[] last = Ints.filled(problem.keyCount, NONE);
    int[] lastOther = Ints.filled(problem.keyCount, NONE);
    int[] byEnd = Ints.sortBy(byStart.clone(), Ints.widen(problem.end));
    int ended = 0;
    for (int op : byStart) {
      for (; ended < byEnd.length && problem.end[byEnd[ended]] < problem.start[op]; ended++) {
        noteEnded(byEnd[ended], last, lastOther);
      }
      int version = problem.sees[op];
      if (version == NONE || !problem.certain(op)) {
        continue;
      }
      int key = problem.key[op];
      int cover =
          last[key] != NONE && problem.leaves(last[key]) == version ? lastOther[key] : last[key];
      int begun = byVersion.firstWhere(version, write -> problem.start[write] > problem.end[op]);
      boolean any = begun > byVersion.from(version);
      if (cover == NONE
          ? !any && !acceptsInitial(op)
          : !any || latestEnd[begun - 1] < problem.start[cover]) {
        return cover == NONE ? new int[] {op} : Ints.union(new int[] {op}, new int[] {cover});
      }
    }
    return null;
  }

  private void noteEnded(int op, int[] last, int[] lastOther) {
    int key = problem.key[op];
    if (problem.leaves(op) == NONE) {
      return;
    }
    boolean differs = last[key] != NONE && problem.leaves(last[key]) != problem.leaves(op);
    if (last[key] == NONE || problem.start[op] > problem.start[last[key]]) {
      lastOther[key] = differs ? last[key] : lastOther[key];
      last[key] = op;
    } else if (differs
        && (lastOther[key] == NONE || problem.start[op] > problem.start[lastOther[key]])) {
      lastOther[key] = op;
    }
  }

  private boolean precedes(int first, int second) {
    return timed
        ? problem.end[first] < problem.start[second]
        : first < second
            && problem.certain(first)
            && problem.process[first] == problem.process[second];
  }

  private int deadline(int op) {
    return problem.end[op] == NEVER ? problem.start[op] : problem.end[op];
  }

  private boolean acceptsInitial(int op) {
    return problem.open || problem.accepts(op, problem.key[op]);
  }

  private Groups writes(int op) {
    return problem.refuses(op) ? byKey : byVersion;
  }

  private int group(int op) {
    return problem.refuses(op) ? problem.key[op] : problem.sees[op];
  }
}
