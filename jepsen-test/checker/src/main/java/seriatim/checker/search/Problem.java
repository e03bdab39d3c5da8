package seriatim.checker.search;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * The operations that did or may have happened, in order of invocation, as columns of integers.
 *
 * <p>A <em>version</em> is a value on one register. Version {@code k} is register {@code k}'s
 * initial value. A <em>refusal</em> neither sees nor puts a version, but needs its register to hold
 * any other than one. Registers, versions and processes are numbered from 0 without large gaps.
 */
public final class Problem {
  /** In {@link #sees} for a write, in {@link #puts} for a read. */
  public static final int NONE = -1;

  /** The end of an operation whose outcome is unknown. */
  public static final int NEVER = Integer.MAX_VALUE;

  public final int size;

  /** Each operation's index in the history that it came from. */
  public final int[] origin;

  public final int[] process;
  public final int[] key;
  public final int[] sees;
  public final int[] puts;

  /** One operation precedes another in time when its end is less than the other's start. */
  public final int[] start;

  public final int[] end;
  public final int processCount;
  public final int keyCount;
  public final int versionCount;

  /** Whether each register starts with an unknown version, in place of one that nothing sees. */
  public final boolean open;

  /** By refusal, the version that it did not find. Empty if there are no refusals. */
  private final int[] shuns;

  public Problem(
      int[] origin, int[] process, int[] key, int[] sees, int[] puts, int[] start, int[] end) {
    this(origin, process, key, sees, puts, start, end, new int[0], false);
  }

  public Problem(
      int[] origin,
      int[] process,
      int[] key,
      int[] sees,
      int[] puts,
      int[] start,
      int[] end,
      int[] shuns,
      boolean open) {
    int shunned = bound(shuns);
    this.shuns = shunned > 0 ? shuns : new int[0];
    this.open = open;
    this.size = origin.length;
    this.origin = origin;
    this.process = process;
    this.key = key;
    this.sees = sees;
    this.puts = puts;
    this.start = start;
    this.end = end;
    this.processCount = bound(process);
    this.keyCount = bound(key);
    this.versionCount = Math.max(Math.max(keyCount, shunned), Math.max(bound(sees), bound(puts)));
  }

  public boolean certain(int op) {
    return end[op] != NEVER;
  }

  public boolean refuses(int op) {
    return sees[op] == NONE && puts[op] == NONE;
  }

  /** Whether the operation stores a value whatever its register holds. */
  boolean isWrite(int op) {
    return sees[op] == NONE && puts[op] != NONE;
  }

  /** Whether the operation is an observer that this version of its register suits. */
  boolean accepts(int op, int version) {
    return sees[op] == version || (refuses(op) && shuns[op] != version);
  }

  /** The version that the register holds after the operation, or NONE after a refusal. */
  int leaves(int op) {
    return puts[op] != NONE ? puts[op] : sees[op];
  }

  /** The operations with these origins. */
  int[] indicesOf(int[] origins) {
    int[] ops = new int[origins.length];
    Arrays.setAll(ops, i -> Arrays.binarySearch(origin, origins[i]));
    return ops;
  }

  /** Whether the operation leaves its register as it found it. */
  public boolean onlyReads(int op) {
    return puts[op] == NONE || puts[op] == sees[op];
  }

  /** The same operations on another clock. */
  public Problem withTimes(int[] newStart, int[] newEnd) {
    return new Problem(origin, process, key, sees, puts, newStart, newEnd, shuns, open);
  }

  /** The same operations, with each register starting as the given version of it. */
  Problem startingWith(int[] initial) {
    int[][] columns = {sees.clone(), puts.clone(), shuns.clone()};
    for (int[] versions : columns) {
      for (int op = 0; op < versions.length; op++) {
        versions[op] = versions[op] == initial[key[op]] ? key[op] : versions[op];
      }
    }
    return new Problem(origin, process, key, columns[0], columns[1], start, end, columns[2], false);
  }

  /** The same operations, with the initial versions that a legal order, by origin, implies. */
  public Problem startingAs(int[] order) {
    int[] initial = Ints.upTo(keyCount);
    adoptInitial(indicesOf(order), op -> true, initial);
    return startingWith(initial);
  }

  /**
   * Sets the initial versions that an order implies, on the registers where a heeded observer comes
   * before every write. Where only refusals do, that is the version which nothing sees.
   */
  void adoptInitial(int[] order, IntPredicate heeded, int[] initial) {
    boolean[] settled = new boolean[keyCount];
    for (int op : order) {
      if (!settled[key[op]] && !isWrite(op) && heeded.test(op)) {
        initial[key[op]] = refuses(op) ? key[op] : sees[op];
      }
      settled[key[op]] |= !refuses(op);
    }
  }

  /**
   * Gives one version to all the unknown writes of a register whose values nothing names. They can
   * serve only refusals, and then a search need not tell them apart.
   */
  Problem withUnseenMerged() {
    if (shuns.length == 0) {
      return this;
    }
    boolean[] named = new boolean[versionCount];
    for (int op = 0; op < size; op++) {
      if (!isWrite(op)) {
        named[refuses(op) ? shuns[op] : sees[op]] = true;
      }
    }
    int[] merged = puts.clone();
    int[] first = Ints.filled(keyCount, NONE);
    for (int op = 0; op < size; op++) {
      if (!certain(op) && puts[op] >= keyCount && !named[puts[op]]) {
        first[key[op]] = first[key[op]] == NONE ? puts[op] : first[key[op]];
        merged[op] = first[key[op]];
      }
    }
    return new Problem(origin, process, key, sees, merged, start, end, shuns, open);
  }

  /** The sub-history of {@code ops}, which must be ascending. */
  public Problem subset(int[] ops) {
    if (ops.length == size) {
      return this;
    }
    int[] processes = Ints.pick(process, ops);
    int[] keys = Ints.pick(key, ops);
    int[] seen = Ints.pick(sees, ops);
    int[] stored = Ints.pick(puts, ops);
    new Renumbering(processCount, ops.length).apply(processes);
    Renumbering versions = new Renumbering(versionCount, 3 * ops.length);
    versions.apply(keys);
    versions.apply(seen);
    versions.apply(stored);
    int[] shunned = shuns.length == 0 ? shuns : Ints.pick(shuns, ops);
    versions.apply(shunned);
    return new Problem(
        Ints.pick(origin, ops),
        processes,
        keys,
        seen,
        stored,
        Ints.pick(start, ops),
        Ints.pick(end, ops),
        shunned,
        open);
  }

  /**
   * The operations, less the unknown ones whose value no operation that happened can have seen,
   * directly or through other unknown ones. No order needs them, so the verdict is the same.
   */
  int[] needed() {
    boolean[] refused = new boolean[keyCount];
    boolean[] wanted = new boolean[versionCount];
    int[] unknownCasPuts = Ints.filled(size, NONE);
    IntList work = new IntList();
    for (int op = 0; op < size; op++) {
      if (refuses(op)) {
        refused[key[op]] = true;
      } else if (sees[op] != NONE && certain(op)) {
        wanted[sees[op]] = true;
      } else if (sees[op] != NONE) {
        unknownCasPuts[op] = puts[op];
        work.add(puts[op]);
      }
    }
    if (!work.isEmpty()) {
      Groups casByPut = new Groups(versionCount, unknownCasPuts);
      boolean[] followed = new boolean[versionCount];
      while (!work.isEmpty()) {
        int version = work.pop();
        if (wanted[version] && !followed[version]) {
          followed[version] = true;
          for (int op : casByPut.toArray(version)) {
            wanted[sees[op]] = true;
            work.add(sees[op]);
          }
        }
      }
    }
    return Ints.where(size, op -> certain(op) || wanted[puts[op]] || refused[key[op]]);
  }

  /** For each version, how many operations store it, counting the initial value as one. */
  public int[] sourceCounts() {
    int[] counts = new int[versionCount];
    for (int version = 0; version < keyCount; version++) {
      counts[version] = 1;
    }
    for (int version : puts) {
      if (version != NONE) {
        counts[version]++;
      }
    }
    return counts;
  }

  /** Whether each value that is seen has at most one source, so that a read names its write. */
  public boolean readsNameTheirWrites() {
    if (open || shuns.length > 0) {
      return false;
    }
    int[] counts = sourceCounts();
    for (int version : sees) {
      if (version != NONE && counts[version] > 1) {
        return false;
      }
    }
    return true;
  }

  /** For each operation, the latest earlier one of its process that certainly happened. */
  public int[] predecessors() {
    int[] latest = Ints.filled(processCount, NONE);
    int[] before = new int[size];
    for (int op = 0; op < size; op++) {
      before[op] = latest[process[op]];
      if (certain(op)) {
        latest[process[op]] = op;
      }
    }
    return before;
  }

  private static int bound(int[] numbers) {
    int greatest = -1;
    for (int number : numbers) {
      greatest = Math.max(greatest, number);
    }
    return greatest + 1;
  }
}
