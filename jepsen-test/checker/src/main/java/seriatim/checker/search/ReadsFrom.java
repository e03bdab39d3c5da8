package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import org.jspecify.annotations.Nullable;

/**
 * Who wrote and who saw each version, in a problem whose reads name their writes.
 *
 * <p>A <em>block</em> is a write (or an initial value), the compare-and-sets that follow on from
 * it, and all their reads. On its register, nothing else can come in the middle of a block.
 */
public final class ReadsFrom {
  final Problem problem;

  /** By version: the operation that stored it. Meaningful only for versions that are seen. */
  final int[] writer;

  /** By version: the reads and compare-and-sets that saw it. */
  final Groups observers;

  /** By version: a compare-and-set that replaced it. */
  final int[] replacer;

  public ReadsFrom(Problem problem) {
    this.problem = problem;
    writer = Ints.filled(problem.versionCount, NONE);
    replacer = Ints.filled(problem.versionCount, NONE);
    observers = new Groups(problem.versionCount, problem.sees);
    for (int op = 0; op < problem.size; op++) {
      if (problem.puts[op] != NONE) {
        writer[problem.puts[op]] = op;
        if (problem.sees[op] != NONE) {
          replacer[problem.sees[op]] = op;
        }
      }
    }
  }

  /** The operation whose value {@code op} saw, or NONE. */
  public int of(int op) {
    return problem.sees[op] == NONE ? NONE : writer[problem.sees[op]];
  }

  /** A value that has no source, or that two compare-and-sets replaced, if there is one. */
  @Nullable Answer plainConflict() {
    for (int op = 0; op < problem.size; op++) {
      int version = problem.sees[op];
      if (version >= problem.keyCount && writer[version] == NONE) {
        return Answer.conflict(op);
      }
      if (version != NONE && problem.puts[op] != NONE && replacer[version] != op) {
        return Answer.conflict(op, replacer[version]);
      }
    }
    return null;
  }

  /**
   * Adds to {@code ops} the writes behind them, and for each unknown write, readers that show it to
   * have happened. The result is ascending.
   */
  int[] closure(int[] ops) {
    return closure(ops, witnesses());
  }

  /** Adds to {@code ops} the writes behind them. The result is ascending. */
  int[] behind(int[] ops) {
    return closure(ops, Ints.filled(problem.size, NONE));
  }

  private int[] closure(int[] ops, int[] witness) {
    boolean[] chosen = new boolean[problem.size];
    IntList work = new IntList();
    for (int op : ops) {
      work.add(op);
    }
    while (!work.isEmpty()) {
      int op = work.pop();
      if (op != NONE && !chosen[op]) {
        chosen[op] = true;
        work.add(of(op));
        work.add(witness[op]);
      }
    }
    return Ints.where(problem.size, op -> chosen[op]);
  }

  /** Marks the victims and everything that saw their values, directly or through others. */
  boolean[] drop(int[] victims) {
    boolean[] dropped = new boolean[problem.size];
    boolean[] gone = new boolean[problem.versionCount];
    IntList work = new IntList();
    work.addAll(victims);
    while (!work.isEmpty()) {
      int op = work.pop();
      if (!dropped[op]) {
        dropped[op] = true;
        // Where values repeat, an earlier victim may have taken all the observers already.
        if (problem.puts[op] != NONE && !gone[problem.puts[op]]) {
          gone[problem.puts[op]] = true;
          for (int observer : observers.toArray(problem.puts[op])) {
            work.add(observer);
          }
        }
      }
    }
    return dropped;
  }

  private int[] witnesses() {
    int[] witness = Ints.filled(problem.size, NONE);
    for (int op = 0; op < problem.size; op++) {
      if (problem.certain(op)) {
        int seer = op;
        for (int source = of(op);
            source != NONE && !problem.certain(source) && witness[source] == NONE;
            source = of(source)) {
          witness[source] = seer;
          seer = source;
        }
      }
    }
    return witness;
  }
}
