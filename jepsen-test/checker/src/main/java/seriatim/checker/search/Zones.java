package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import org.jspecify.annotations.Nullable;

/**
 * Decides linearizability in O(n log n) where reads name their writes, after Gibbons and Korach.
 *
 * <p>Block A must precede block B when A's earliest end is before B's latest start. If it must, and
 * the reverse does not hold, then A has the smaller sum of those two times. So sorting by that sum
 * gives a legal order unless two blocks each have to precede the other.
 */
final class Zones {
  private final Problem problem;
  private final ReadsFrom sources;

  private final Groups observersByStart;

  /** All blocks' operations, block after block. Blocks below keyCount are the initial values'. */
  private final IntList members = new IntList();

  private final IntList blockStarts = new IntList();

  private Zones(ReadsFrom sources) {
    this.problem = sources.problem;
    this.sources = sources;
    int[] byStart = Ints.sortBy(Ints.upTo(problem.size), Ints.widen(problem.start));
    observersByStart = new Groups(problem.versionCount, Ints.pick(problem.sees, byStart), byStart);
  }

  /** The problem must hold no unknown operation that nothing saw. */
  static Answer solve(Problem problem, Budget budget) {
    budget.spend(8L * problem.size);
    ReadsFrom sources = new ReadsFrom(problem);
    Answer plain = sources.plainConflict();
    return plain != null ? plain : new Zones(sources).solve();
  }

  /**
   * Merges orders that are legal register by register into one that keeps time, by giving each
   * operation the earliest instant that its place on its register allows.
   */
  static int[] merge(Problem problem, int[] order) {
    long[] instant = new long[problem.size];
    int[] reached = Ints.filled(problem.keyCount, Integer.MIN_VALUE);
    for (int op : order) {
      reached[problem.key[op]] = Math.max(reached[problem.key[op]], problem.start[op]);
      instant[op] = reached[problem.key[op]];
    }
    return Ints.sortBy(order, instant);
  }

  private Answer solve() {
    for (int key = 0; key < problem.keyCount; key++) {
      gather(NONE, key);
    }
    for (int op = 0; op < problem.size; op++) {
      if (problem.sees[op] == NONE) {
        gather(op, problem.puts[op]);
      }
    }
    int blocks = blockStarts.size();
    blockStarts.add(members.size());
    if (members.size() < problem.size) {
      return ringOfCompareAndSets();
    }
    int[] firstToEnd = new int[blocks];
    int[] lastToStart = new int[blocks];
    long[] sums = new long[blocks];
    for (int block = 0; block < blocks; block++) {
      Answer conflict = measure(block, firstToEnd, lastToStart);
      if (conflict != null) {
        return conflict;
      }
      sums[block] =
          block < problem.keyCount
              ? Long.MIN_VALUE
              : (long) problem.end[firstToEnd[block]] + problem.start[lastToStart[block]];
    }
    return arrange(Ints.sortBy(Ints.upTo(blocks), sums), firstToEnd, lastToStart);
  }

  private void gather(int write, int firstVersion) {
    blockStarts.add(members.size());
    int storer = write;
    int version = firstVersion;
    while (true) {
      if (storer != NONE) {
        members.add(storer);
      }
      storer = sources.replacer[version];
      for (int at = observersByStart.from(version); at < observersByStart.to(version); at++) {
        if (observersByStart.item(at) != storer) {
          members.add(observersByStart.item(at));
        }
      }
      if (storer == NONE) {
        return;
      }
      version = problem.puts[storer];
    }
  }

  /** Finds a block's two extreme operations, or a pair inside it that is against time. */
  private @Nullable Answer measure(int block, int[] firstToEnd, int[] lastToStart) {
    int first = NONE;
    int last = NONE;
    for (int at = blockStarts.get(block); at < blockStarts.get(block + 1); at++) {
      int op = members.get(at);
      if (last != NONE && problem.end[op] < problem.start[last]) {
        return Answer.conflict(op, last);
      }
      first = first == NONE || problem.end[op] < problem.end[first] ? op : first;
      last = last == NONE || problem.start[op] > problem.start[last] ? op : last;
    }
    firstToEnd[block] = first;
    lastToStart[block] = last;
    return null;
  }

  private Answer arrange(int[] blocks, int[] firstToEnd, int[] lastToStart) {
    int[] latestBlock = Ints.filled(problem.keyCount, NONE);
    int[] order = new int[problem.size];
    int placed = 0;
    for (int block : blocks) {
      int first = firstToEnd[block];
      if (first == NONE) {
        continue;
      }
      int key = problem.key[first];
      int rival = latestBlock[key];
      if (rival != NONE && problem.end[first] < problem.start[lastToStart[rival]]) {
        return Answer.conflict(first, lastToStart[block], firstToEnd[rival], lastToStart[rival]);
      }
      if (rival == NONE || problem.start[lastToStart[block]] > problem.start[lastToStart[rival]]) {
        latestBlock[key] = block;
      }
      for (int at = blockStarts.get(block); at < blockStarts.get(block + 1); at++) {
        order[placed++] = members.get(at);
      }
    }
    return Answer.order(merge(problem, order));
  }

  /** An operation in no block descends from compare-and-sets that each saw the next one's value. */
  private Answer ringOfCompareAndSets() {
    boolean[] placed = new boolean[problem.size];
    for (int at = 0; at < members.size(); at++) {
      placed[members.get(at)] = true;
    }
    return Answer.conflict(Ints.where(problem.size, op -> !placed[op])[0]);
  }
}
