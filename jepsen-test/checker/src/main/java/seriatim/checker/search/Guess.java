package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Some operations, with a source for each observer among them. That makes a problem whose reads
 * name their writes.
 *
 * <p>An operation whose source is NONE is <em>blind</em>: it counts as a write of a value of its
 * own. So does a source that is not among the operations. A refusal is never blind.
 */
public final class Guess {
  private final Problem whole;

  /** Ascending. */
  final int[] ops;

  /** By place in {@link #ops}. */
  final int[] from;

  Guess(Problem whole, int[] ops, int[] from) {
    this.whole = whole;
    this.ops = ops;
    this.from = from;
  }

  /** A legal order of the operations and their sources, or a conflict among them. */
  Answer solve(Solver solver) {
    int[] members = members();
    Problem all = problem(members);
    int[] needed = all.needed();
    Problem problem = all.subset(needed);
    int[] names = Ints.pick(members, needed);
    int[] clash = whole.open ? clash(names) : null;
    Answer answer =
        clash != null
            ? Answer.conflict(new ReadsFrom(problem).closure(clash))
            : solver.unique(problem);
    return answer.renamed(names);
  }

  /**
   * The part of this guess that a conflict rests on. A source from outside is there only because an
   * observer chose it, so that observer stays.
   */
  Guess blamed(int[] conflict) {
    IntList kept = new IntList();
    Set<Integer> outside = new HashSet<>();
    for (int op : conflict) {
      if (placeOf(op) >= 0) {
        kept.add(placeOf(op));
      } else {
        outside.add(op);
      }
    }
    for (int i = 0; i < kept.size(); i++) {
      outside.remove(from[kept.get(i)]);
    }
    for (int place = 0; place < ops.length && !outside.isEmpty(); place++) {
      if (outside.remove(from[place])) {
        kept.add(place);
      }
    }
    int[] places = Ints.union(kept.toArray(), new int[0]);
    return new Guess(whole, Ints.pick(ops, places), Ints.pick(from, places));
  }

  /** The guess with one observer made blind, or if it changes nothing, left out. */
  Guess relaxed(int op) {
    int[] sources = from.clone();
    sources[placeOf(op)] = NONE;
    int[] kept = Ints.where(ops.length, place -> ops[place] != op || !whole.onlyReads(op));
    return new Guess(whole, Ints.pick(ops, kept), Ints.pick(sources, kept));
  }

  /** The source of an operation, or NONE. */
  int sourceOf(int op) {
    int place = placeOf(op);
    return place < 0 ? NONE : from[place];
  }

  /** The operations and their sources, ascending. */
  int[] members() {
    if (ops.length == whole.size) {
      return ops;
    }
    return Ints.union(ops, Ints.pick(from, Ints.where(from.length, place -> from[place] >= 0)));
  }

  /** The problem of the {@link #members}, in which each write has a version of its own. */
  Problem problem(int[] members) {
    int size = members.length;
    int[] process = Ints.pick(whole.process, members);
    int[] key = Ints.pick(whole.key, members);
    new Renumbering(whole.processCount, size).apply(process);
    int keys = new Renumbering(whole.keyCount, size).apply(key);
    int[] sees = Ints.filled(size, NONE);
    int[] puts = Ints.filled(size, NONE);
    for (int i = 0; i < size; i++) {
      int source = sourceOf(members[i]);
      if (source == NONE || !whole.onlyReads(members[i])) {
        puts[i] = keys + i;
      }
      if (source >= 0) {
        sees[i] = keys + (size == whole.size ? source : Arrays.binarySearch(members, source));
      } else if (source != NONE) {
        sees[i] = source == Sources.INITIAL ? key[i] : keys + size;
      }
    }
    int[] start = Ints.pick(whole.start, members);
    return new Problem(
        Ints.pick(whole.origin, members),
        process,
        key,
        sees,
        puts,
        start,
        Ints.pick(whole.end, members));
  }

  /** The places of two observers that need different initial values of one register, or null. */
  int @Nullable [] clash(int[] members) {
    Map<Integer, Integer> seers = new HashMap<>();
    int[] early = Ints.where(members.length, i -> sourceOf(members[i]) == Sources.INITIAL);
    for (int i : early) {
      if (!whole.refuses(members[i])) {
        seers.putIfAbsent(whole.key[members[i]], i);
      }
    }
    for (int i : early) {
      Integer seer = seers.get(whole.key[members[i]]);
      if (seer != null && !whole.accepts(members[i], whole.sees[members[seer]])) {
        return new int[] {Math.min(seer, i), Math.max(seer, i)};
      }
    }
    return null;
  }

  private int placeOf(int op) {
    return ops.length == whole.size ? op : Arrays.binarySearch(ops, op);
  }
}
