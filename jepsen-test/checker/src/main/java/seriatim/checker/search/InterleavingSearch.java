package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Searches for a legal interleaving of the processes, over all registers together.
 *
 * <p>It serves first the process that is furthest behind by the hint: it runs that process's write,
 * or finds a write of what its read saw. So it tries orders near real time first. It never gives up
 * a value that is still needed more often than it can be stored again.
 */
final class InterleavingSearch extends PrefixSearch {
  private static final int MOST_STUCK = 5;

  private final Comparator<Integer> byHint;
  private final int[] rank;
  private final int slack;
  private final boolean hopeless;
  private final Groups followers;

  /** The next certain operation of each process; and of those, the reads and writes by version. */
  private final TreeSet<Integer> frontier;

  private final Map<Integer, TreeSet<Integer>> readers = new HashMap<>();
  private final Map<Integer, TreeSet<Integer>> storers = new HashMap<>();

  /** The refusals among them, by register. */
  private final Map<Integer, Set<Integer>> refusals = new HashMap<>();

  /** By version, among the operations left: those that bring it, read it, and replace it. */
  private final int[] supply;

  private final int[] reads;
  private final int[] replacements;

  /** Registers that may have a free read. */
  private final IntList changed = new IntList();

  private final long[] listedAt;
  private final long[] wantedAt;
  private long stamp;
  private int toSkip;
  private long horizon;

  /**
   * @param slack how many operations ahead of the furthest behind a write may be. Below the
   *     problem's size, this finds mistakes sooner but rules nothing out.
   */
  InterleavingSearch(Problem problem, long[] hint, int slack, Budget budget) {
    super(problem, false, budget);
    this.slack = slack;
    int[] ranks = new int[problem.size];
    int[] sorted = Ints.sortBy(Ints.upTo(problem.size), hint);
    for (int i = 0; i < sorted.length; i++) {
      ranks[sorted[i]] = i;
    }
    rank = ranks;
    byHint = (a, b) -> ranks[a] - ranks[b];
    frontier = new TreeSet<>(byHint);
    supply = new int[problem.versionCount];
    reads = new int[problem.versionCount];
    replacements = new int[problem.versionCount];
    listedAt = new long[problem.size];
    wantedAt = new long[problem.versionCount];
    int[] before = problem.predecessors();
    followers = new Groups(problem.size, before);
    for (int op = 0; op < problem.size; op++) {
      count(op, 1);
      if (before[op] == NONE) {
        enable(op);
      }
    }
    hopeless = isShortOfValues();
  }

  @Override
  boolean hopeless() {
    return hopeless;
  }

  /** Whether some value is needed more often than it is stored. Holds only before any move. */
  private boolean isShortOfValues() {
    for (int version = 0; version < problem.versionCount; version++) {
      if (supply[version] + (version < problem.keyCount ? 1 : 0) < replacements[version]) {
        return true;
      }
    }
    return false;
  }

  @Override
  int freeRead() {
    while (!changed.isEmpty()) {
      int key = changed.get(changed.size() - 1);
      TreeSet<Integer> waiting = readers.get(held[key]);
      if (waiting != null && !waiting.isEmpty()) {
        return waiting.first();
      }
      for (int op : refusals.getOrDefault(key, Collections.emptyNavigableSet())) {
        if (problem.accepts(op, held[key])) {
          return op;
        }
      }
      changed.pop();
    }
    return NONE;
  }

  @Override
  int move(int index) {
    stamp++;
    toSkip = index;
    horizon = (long) rank[frontier.first()] + slack;
    for (int op : frontier) {
      if (rank[op] > horizon) {
        break;
      }
      int move = fits(op) ? list(op) : problem.isWrite(op) ? NONE : supplierOf(op);
      budget.spend(4);
      if (move != NONE) {
        return move;
      }
    }
    return NONE;
  }

  /** Lists the moves that lead to the version that a blocked operation sees, nearest first. */
  private int supplierOf(int blocked) {
    if (problem.refuses(blocked)) {
      return unknownChangeOf(problem.key[blocked]);
    }
    IntList wanted = new IntList();
    wanted.add(problem.sees[blocked]);
    for (int i = 0; i < wanted.size(); i++) {
      int version = wanted.get(i);
      if (wantedAt[version] == stamp || version == held[problem.key[blocked]]) {
        continue;
      }
      wantedAt[version] = stamp;
      for (int op : storers.computeIfAbsent(version, unused -> new TreeSet<>(byHint))) {
        if (consider(op, wanted) != NONE) {
          return op;
        }
      }
      for (int at = unknowns.storing.from(version); at < unknowns.storing.to(version); at++) {
        int op = unknowns.next(unknowns.storing.item(at));
        if (op != NONE && consider(op, wanted) != NONE) {
          return op;
        }
      }
    }
    return NONE;
  }

  /** Lists the unknown operations that would free a refusal. Certain ones are on the frontier. */
  private int unknownChangeOf(int key) {
    for (int at = unknowns.changing.from(key); at < unknowns.changing.to(key); at++) {
      int op = unknowns.next(unknowns.changing.item(at));
      budget.spend(4);
      if (op != NONE && fits(op) && problem.puts[op] != held[key] && list(op) != NONE) {
        return op;
      }
    }
    return NONE;
  }

  private int consider(int op, IntList wanted) {
    budget.spend(4);
    if (fits(op)) {
      return list(op);
    }
    if (problem.sees[op] != NONE) {
      wanted.add(problem.sees[op]);
    }
    return NONE;
  }

  /** Counts a move that fits, and returns it if it is the one asked for. */
  private int list(int op) {
    if (listedAt[op] == stamp || rank[op] > horizon) {
      return NONE;
    }
    listedAt[op] = stamp;
    int old = held[problem.key[op]];
    int ownUse = problem.certain(op) && problem.sees[op] != NONE ? 1 : 0;
    int needed = Math.max(replacements[old] - ownUse, Math.min(reads[old], 1));
    return (problem.puts[op] == old || supply[old] >= needed) && toSkip-- == 0 ? op : NONE;
  }

  @Override
  void made(int op) {
    count(op, -1);
    changed.add(problem.key[op]);
    if (problem.certain(op)) {
      disable(op);
      for (int at = followers.from(op); at < followers.to(op); at++) {
        enable(followers.item(at));
      }
    }
  }

  @Override
  void unmade(int op) {
    count(op, 1);
    if (problem.certain(op)) {
      for (int at = followers.from(op); at < followers.to(op); at++) {
        disable(followers.item(at));
      }
      enable(op);
    }
    changed.truncate(0);
  }

  private void count(int op, int change) {
    if (!problem.onlyReads(op)) {
      supply[problem.puts[op]] += change;
    }
    if (problem.certain(op) && problem.sees[op] != NONE) {
      (problem.onlyReads(op) ? reads : replacements)[problem.sees[op]] += change;
    }
  }

  private void enable(int op) {
    budget.spend(16);
    if (problem.certain(op)) {
      frontier.add(op);
      peers(op).add(op);
      changed.add(problem.key[op]);
    } else {
      unknowns.offer(op);
    }
  }

  private void disable(int op) {
    if (problem.certain(op)) {
      frontier.remove(op);
      peers(op).remove(op);
    } else {
      unknowns.withdraw(op);
    }
  }

  private Set<Integer> peers(int op) {
    if (problem.refuses(op)) {
      return refusals.computeIfAbsent(problem.key[op], unused -> new TreeSet<>(byHint));
    }
    return problem.onlyReads(op)
        ? readers.computeIfAbsent(problem.sees[op], unused -> new TreeSet<>(byHint))
        : storers.computeIfAbsent(problem.puts[op], unused -> new TreeSet<>(byHint));
  }

  @Override
  boolean speculative(int op) {
    return !problem.certain(op);
  }

  @Override
  int[] due() {
    return frontier.stream().limit(MOST_STUCK).mapToInt(op -> op).sorted().toArray();
  }

  @Override
  int credit() {
    return 0;
  }

  @Override
  int[] order(int[] moves) {
    return moves;
  }
}
