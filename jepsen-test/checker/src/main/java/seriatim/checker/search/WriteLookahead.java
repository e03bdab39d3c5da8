package seriatim.checker.search;

import static seriatim.checker.search.Problem.NEVER;
import static seriatim.checker.search.Problem.NONE;

/**
 * Looks ahead for a linearization of one register: tracks, for each read or compare-and-set, how
 * many of the certain writes that it could see are not placed yet.
 *
 * <p>It could see a write of its value that began before it ended, unless another write lies wholly
 * between the two. One that has none left is an <em>orphan</em>: unless an unknown write can help,
 * the value has to stay until the orphan has seen it.
 */
final class WriteLookahead {
  private final Problem problem;

  /** By write, the operations that could see it. */
  private final Groups customers;

  /** By operation: its suppliers not yet placed, and whether an unknown write could be one. */
  private final int[] left;

  private final boolean[] insured;
  private final boolean[] placed;

  /** By version: its orphans that no unknown write can help, and the others. */
  private final int[] helpless;

  private final int[] needy;
  private boolean impossible;

  WriteLookahead(Problem problem, Budget budget) {
    this.problem = problem;
    left = new int[problem.size];
    insured = new boolean[problem.size];
    placed = new boolean[problem.size];
    helpless = new int[problem.versionCount];
    needy = new int[problem.versionCount];
    int[] firstUnknown = Ints.filled(problem.versionCount, NEVER);
    for (int op = 0; op < problem.size; op++) {
      if (!problem.certain(op)) {
        firstUnknown[problem.puts[op]] =
            Math.min(firstUnknown[problem.puts[op]], problem.start[op]);
      }
    }
    int[] writes =
        Ints.sortBy(
            Ints.where(problem.size, op -> problem.certain(op) && !problem.onlyReads(op)),
            Ints.widen(problem.end));
    int[] seers =
        Ints.sortBy(
            Ints.where(problem.size, op -> problem.certain(op) && problem.sees[op] != NONE),
            Ints.widen(problem.start));
    for (int op : seers) {
      insured[op] = firstUnknown[problem.sees[op]] <= problem.end[op];
    }
    customers = match(writes, seers, budget);
  }

  /** Whether some operation has no write at all that it could see. */
  boolean impossible() {
    return impossible;
  }

  /** How many operations are stranded if the register gives up this version now. */
  int helpless(int version) {
    return helpless[version];
  }

  /** Whether giving up this version now will cost an unknown write. */
  boolean shouldKeep(int version) {
    return needy[version] > 0;
  }

  /** Whether this write is the last hope of an operation, but for unknown writes. */
  boolean isLastFor(int write, boolean uninsuredOnly) {
    for (int at = customers.from(write); at < customers.to(write); at++) {
      int op = customers.item(at);
      if (!placed[op] && left[op] == 1 && !(uninsuredOnly && insured[op])) {
        return true;
      }
    }
    return false;
  }

  boolean isHelpless(int op) {
    return left[op] == 0 && !insured[op] && problem.sees[op] != NONE;
  }

  /** Records that a certain operation was placed, or taken back. */
  void setPlaced(int op, boolean nowPlaced) {
    countIfOrphan(op, -1);
    placed[op] = nowPlaced;
    countIfOrphan(op, 1);
    for (int at = customers.from(op); at < customers.to(op); at++) {
      int customer = customers.item(at);
      countIfOrphan(customer, -1);
      left[customer] += nowPlaced ? -1 : 1;
      countIfOrphan(customer, 1);
    }
  }

  private void countIfOrphan(int op, int change) {
    if (left[op] == 0 && !placed[op] && problem.sees[op] != NONE) {
      (insured[op] ? needy : helpless)[problem.sees[op]] += change;
    }
  }

  private Groups match(int[] writesByEnd, int[] seersByStart, Budget budget) {
    Groups byVersion =
        new Groups(problem.versionCount, Ints.pick(problem.puts, writesByEnd), writesByEnd);
    int[] earliestStart = new int[writesByEnd.length];
    int[] firstLive = new int[problem.versionCount];
    for (int version = 0; version < problem.versionCount; version++) {
      firstLive[version] = byVersion.from(version);
      int earliest = NEVER;
      for (int at = byVersion.to(version) - 1; at >= byVersion.from(version); at--) {
        earliest = Math.min(earliest, problem.start[byVersion.item(at)]);
        earliestStart[at] = earliest;
      }
    }
    IntList sources = new IntList();
    IntList seers = new IntList();
    int ended = 0;
    int overwrittenBefore = Integer.MIN_VALUE;
    for (int op : seersByStart) {
      while (ended < writesByEnd.length && problem.end[writesByEnd[ended]] < problem.start[op]) {
        overwrittenBefore = Math.max(overwrittenBefore, problem.start[writesByEnd[ended++]]);
      }
      int version = problem.sees[op];
      int to = byVersion.to(version);
      while (firstLive[version] < to
          && problem.end[byVersion.item(firstLive[version])] < overwrittenBefore) {
        firstLive[version]++;
      }
      for (int at = firstLive[version]; at < to && earliestStart[at] <= problem.end[op]; at++) {
        budget.spend(1);
        if (problem.start[byVersion.item(at)] <= problem.end[op]) {
          sources.add(byVersion.item(at));
          seers.add(op);
          left[op]++;
        }
      }
      if (left[op] == 0 && (version != 0 || ended > 0)) {
        // Never an orphan: no choice of the search's is to blame for it.
        left[op] = -1;
        impossible |= !insured[op];
      }
      countIfOrphan(op, 1);
    }
    return new Groups(problem.size, sources.toArray(), seers.toArray());
  }
}
