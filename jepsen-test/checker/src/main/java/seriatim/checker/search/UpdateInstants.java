package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;

/**
 * An instant for each update, and what follows from those: each read goes at the earliest instant,
 * from its process's previous operation on, at which its register suits it.
 *
 * <p>An operation is <em>broken</em> if it is a read that finds no such instant by its deadline, a
 * compare-and-set that does not find its value, or an update that comes before its process's
 * previous operation. With none broken, the instants give a legal order.
 */
final class UpdateInstants {
  /** Each of the problem's times spans 2 to this power instants. */
  static final int GRAIN = 20;

  private static final long DAWN = Long.MIN_VALUE / 4;

  final int[] before;
  final RegisterTimeline[] timelines;
  final long[] at;
  final boolean[] absent;

  /** By read: the latest instant that it may have. */
  final long[] deadline;

  /** By operation: what it costs to break it. */
  final int[] weight;

  /** Holds every broken operation, and perhaps some that have been mended since. */
  final IntList faults = new IntList();

  private final Problem problem;
  private final Budget budget;
  private final Groups followers;
  private final boolean[] broken;
  private final boolean[] listed;

  /** By version: its one source, or NONE. A read of it has only one instant to look at. */
  private final int[] soleWriter;

  /** By read: the stretches of its timeline that it is known to watch. */
  private final int[] firstWatched;

  private final int[] lastWatched;
  private final long[] metAt;
  private long stamp;

  /** What the move on trial has changed: operations, whether each was broken, and its instant. */
  private final IntList changed = new IntList();

  private long[] changedFrom = new long[64];
  private final IntList work = new IntList();
  private long cost;

  /**
   * Puts each update in the middle of its interval, and leaves out the unknown ones that it can.
   */
  UpdateInstants(Problem problem, Budget budget) {
    this.problem = problem;
    this.budget = budget;
    int size = problem.size;
    before = problem.predecessors();
    followers = new Groups(size, before);
    at = new long[size];
    absent = new boolean[size];
    deadline = new long[size];
    for (int op = 0; op < size; op++) {
      absent[op] = !problem.certain(op);
      long end = (absent[op] ? problem.start[op] : problem.end[op]) + 1L;
      at[op] = (problem.start[op] + end) << (GRAIN - 1);
      deadline[op] = end << GRAIN;
    }
    soleWriter = Ints.filled(problem.versionCount, NONE);
    int[] sources = problem.sourceCounts();
    for (int op = 0; op < size; op++) {
      if (!problem.onlyReads(op) && sources[problem.puts[op]] == 1) {
        soleWriter[problem.puts[op]] = op;
      }
    }
    for (int op = 0; op < size; op++) {
      if (problem.certain(op) && problem.sees[op] != NONE && soleWriter[problem.sees[op]] != NONE) {
        absent[soleWriter[problem.sees[op]]] = false;
      }
    }
    int[] updates = Ints.sortBy(Ints.where(size, op -> !problem.onlyReads(op)), at);
    Groups byKey = new Groups(problem.keyCount, Ints.pick(problem.key, updates), updates);
    timelines = new RegisterTimeline[problem.keyCount];
    Arrays.setAll(timelines, key -> new RegisterTimeline(byKey.toArray(key), at));
    weight = Ints.filled(size, 1);
    broken = new boolean[size];
    listed = new boolean[size];
    firstWatched = Ints.filled(size, 1);
    lastWatched = new int[size];
    metAt = new long[size];
    refresh();
  }

  boolean isBroken(int op) {
    return broken[op];
  }

  /** The instant of the process's previous operation. */
  long from(int op) {
    return before[op] == NONE ? DAWN : at[before[op]];
  }

  /** Takes a broken operation off the list for good if it is mended, and says whether it was. */
  boolean dropIfMended(int index) {
    int op = faults.get(index);
    if (!broken[op]) {
      listed[op] = false;
      faults.set(index, faults.get(faults.size() - 1));
      faults.pop();
    }
    return !broken[op];
  }

  /** Works out everything anew, which also makes up for changes that a read was not told of. */
  void refresh() {
    for (int op = 0; op < problem.size; op++) {
      evaluate(op);
      keep();
    }
    work.truncate(0);
  }

  /** Works out an operation anew, as after a change to its deadline. */
  void revisit(int op) {
    work.add(op);
    propagate();
    keep();
  }

  /** The operations that happen, by instant. At one instant an update comes before its reads. */
  int[] order() {
    int[] ops = Ints.where(problem.size, op -> !absent[op]);
    long[] keys = new long[problem.size];
    Arrays.setAll(keys, op -> 2 * at[op] + (problem.onlyReads(op) ? 1 : 0));
    return Ints.sortBy(ops, keys);
  }

  /** Moves an update, or leaves it out, unless that adds to the weight of what is broken. */
  void tryMove(int update, long instant, boolean leaveOut) {
    RegisterTimeline line = timelines[problem.key[update]];
    long old = at[update];
    boolean wasAbsent = absent[update];
    int taken = line.floor(instant);
    if (instant != old && taken >= 0 && line.instants[taken] == instant) {
      return;
    }
    int place = line.floor(old);
    long oldEnd = touchNext(line, place);
    place = line.move(place, instant);
    at[update] = instant;
    absent[update] = leaveOut;
    long newEnd = touchNext(line, place);
    stamp++;
    if (!wasAbsent) {
      touchReads(line, old, oldEnd);
    }
    if (!leaveOut) {
      touchReads(line, instant, newEnd);
    }
    work.add(update);
    touchFollowers(update);
    cost = 0;
    propagate();
    if (cost <= 0) {
      keep();
      return;
    }
    line.move(place, old);
    while (!changed.isEmpty()) {
      int entry = changed.pop();
      broken[entry >> 1] = (entry & 1) != 0;
      at[entry >> 1] = changedFrom[changed.size()];
    }
    at[update] = old;
    absent[update] = wasAbsent;
  }

  /** Has the next update that happens worked out anew, and returns its instant. */
  private long touchNext(RegisterTimeline line, int place) {
    int next = line.present(place + 1, 1, absent);
    if (next == NONE) {
      return Long.MAX_VALUE;
    }
    work.add(line.updates[next]);
    return line.instants[next];
  }

  private void touchReads(RegisterTimeline line, long from, long to) {
    for (int stretch = line.stretch(from), last = line.stretch(to); stretch <= last; stretch++) {
      IntList watchers = line.watchers(stretch);
      budget.spend(4 + watchers.size());
      for (int i = watchers.size() - 1; i >= 0; i--) {
        int read = watchers.get(i);
        if (stretch < firstWatched[read] || stretch > lastWatched[read]) {
          watchers.set(i, watchers.get(watchers.size() - 1));
          watchers.pop();
        } else if (metAt[read] != stamp && from(read) <= to && reach(read) >= from) {
          metAt[read] = stamp;
          work.add(read);
        }
      }
    }
  }

  private void touchFollowers(int op) {
    for (int i = followers.from(op); i < followers.to(op); i++) {
      work.add(followers.item(i));
    }
  }

  private long reach(int read) {
    return broken[read] ? Math.max(deadline[read], at[read]) : at[read];
  }

  private void propagate() {
    while (!work.isEmpty()) {
      evaluate(work.pop());
    }
  }

  private void evaluate(int op) {
    RegisterTimeline line = timelines[problem.key[op]];
    long from = from(op);
    long instant = at[op];
    boolean fails;
    int steps = 16;
    if (absent[op]) {
      fails = false;
    } else if (!problem.onlyReads(op)) {
      fails =
          instant <= from
              || (problem.sees[op] != NONE && !suits(op, line, line.floor(instant) - 1));
    } else if (problem.sees[op] != NONE && soleWriter[problem.sees[op]] != NONE) {
      int write = soleWriter[problem.sees[op]];
      boolean ahead = !absent[write] && at[write] > from && at[write] <= deadline[op];
      fails = !ahead && !suits(op, line, line.floor(from));
      instant = ahead ? at[write] : from;
    } else {
      int place = line.floor(from);
      instant = from;
      fails = !suits(op, line, place);
      for (place++;
          fails && place < line.updates.length && line.instants[place] <= deadline[op];
          place++) {
        int update = line.updates[place];
        if (!absent[update] && problem.accepts(op, problem.puts[update])) {
          fails = false;
          instant = line.instants[place];
        }
        steps++;
      }
    }
    budget.spend(steps);
    if (changed.size() == changedFrom.length) {
      changedFrom = Arrays.copyOf(changedFrom, 2 * changedFrom.length);
    }
    changedFrom[changed.size()] = at[op];
    changed.add(op << 1 | (broken[op] ? 1 : 0));
    cost += fails == broken[op] ? 0 : fails ? weight[op] : -weight[op];
    broken[op] = fails;
    if (instant != at[op]) {
      at[op] = instant;
      touchFollowers(op);
    }
  }

  /** Whether the register suits the operation just after the update at a place. */
  private boolean suits(int op, RegisterTimeline line, int place) {
    int last = line.present(place, -1, absent);
    return problem.accepts(op, last == NONE ? problem.key[op] : problem.puts[line.updates[last]]);
  }

  private void keep() {
    while (!changed.isEmpty()) {
      int op = changed.pop() >> 1;
      if (broken[op] && !listed[op]) {
        listed[op] = true;
        faults.add(op);
      }
      if (problem.onlyReads(op) && !absent[op]) {
        watch(op);
      }
    }
  }

  private void watch(int read) {
    RegisterTimeline line = timelines[problem.key[read]];
    int first = line.firstStretch(from(read), reach(read));
    int last = line.stretch(reach(read));
    for (int stretch = first; stretch <= last; stretch++) {
      if (stretch < firstWatched[read] || stretch > lastWatched[read]) {
        line.watchers(stretch).add(read);
      }
    }
    // Narrowing at once would leave a second entry behind whenever the read came back.
    boolean apart = first > lastWatched[read] || last < firstWatched[read];
    firstWatched[read] = apart ? first : Math.min(first, firstWatched[read]);
    lastWatched[read] = apart ? last : Math.max(last, lastWatched[read]);
  }
}
