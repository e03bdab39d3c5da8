package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.HashMap;
import java.util.Map;

/**
 * The unknown operations, which a search may use or leave. Nothing has to follow one, so those that
 * see and store the same versions are interchangeable once they may run: they form one
 * <em>kind</em> and are used in turn.
 */
final class UnknownWrites {
  /** By operation: its kind, or NONE. */
  final int[] kindOf;

  /** By version: the kinds that store it. */
  final Groups storing;

  /** By register: the kinds that change it. */
  final Groups changing;

  /** By kind: how many the current prefix uses. */
  final int[] used;

  private final IntList[] offered;

  UnknownWrites(Problem problem) {
    kindOf = Ints.filled(problem.size, NONE);
    Map<Long, Integer> kinds = new HashMap<>();
    IntList puts = new IntList();
    IntList keys = new IntList();
    for (int op = 0; op < problem.size; op++) {
      if (!problem.certain(op) && problem.sees[op] != problem.puts[op]) {
        long effect = (long) problem.sees[op] * problem.versionCount + problem.puts[op];
        kindOf[op] = kinds.computeIfAbsent(effect, unused -> puts.size());
        if (kindOf[op] == puts.size()) {
          puts.add(problem.puts[op]);
          keys.add(problem.key[op]);
        }
      }
    }
    storing = new Groups(problem.versionCount, puts.toArray());
    changing = new Groups(problem.keyCount, keys.toArray());
    used = new int[puts.size()];
    offered = new IntList[puts.size()];
    for (int kind = 0; kind < offered.length; kind++) {
      offered[kind] = new IntList();
    }
  }

  void offer(int op) {
    if (kindOf[op] != NONE) {
      offered[kindOf[op]].add(op);
    }
  }

  /** Undoes the latest offer of this operation's kind. */
  void withdraw(int op) {
    if (kindOf[op] != NONE) {
      offered[kindOf[op]].pop();
    }
  }

  /** The first unused operation of a kind, or NONE. */
  int next(int kind) {
    return used[kind] < offered[kind].size() ? offered[kind].get(used[kind]) : NONE;
  }
}
