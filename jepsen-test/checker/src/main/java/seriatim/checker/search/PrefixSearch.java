package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import org.jspecify.annotations.Nullable;

/**
 * Decides a problem whose values repeat, by a memoised depth-first search over legal prefixes (Wing
 * and Gong, Lowe). A subclass says which operations may come next, and which to try first.
 *
 * <p>Two rules lose no order. A read or refusal that can go now goes now. An unknown operation goes
 * only just before an operation that sees its value.
 */
abstract class PrefixSearch {
  private static final int FAILURES_PER_RETREAT = 100;
  private static final int MOVES_PER_RETREAT = 8;

  final Problem problem;
  final Budget budget;
  final UnknownWrites unknowns;

  /** By register: the version it holds after the prefix. */
  final int[] held;

  /** The prefix. Its moves are operations, or {@link #hidden} writes. */
  final IntList trail = new IntList();

  /** The register whose value the next operation has to see, or NONE. */
  int mustSee = NONE;

  /** Whether each unknown operation may take effect any number of times. */
  private final boolean reuseUnknowns;

  private final IntList replaced = new IntList();
  private VisitedStates.@Nullable Use uses;
  private long low;
  private long high;
  private int remaining;

  /** For each move on the trail: the trail's length and mustSee before it, and its index. */
  private final IntList frames = new IntList();

  /** How often a dive has backed off: since it last made headway, and in all. */
  private long retreats;

  private long shuffle;

  private final IntList longest = new IntList();
  private int sharedWithLongest;
  private int remainingAfterLongest = Integer.MAX_VALUE;
  private int[] stuck = {};

  PrefixSearch(Problem problem, boolean reuseUnknowns, Budget budget) {
    this.problem = problem;
    this.budget = budget;
    this.reuseUnknowns = reuseUnknowns;
    unknowns = new UnknownWrites(problem);
    held = Ints.upTo(problem.keyCount);
    remaining = Ints.where(problem.size, problem::certain).length;
    budget.spend(8L * problem.size);
  }

  /** Whether it is plain without a search that there is no legal order. No move changes this. */
  abstract boolean hopeless();

  /** A certain operation that may come next, accepts what is held and leaves it so, or NONE. */
  abstract int freeRead();

  /** The move at this place in the order of trial, or NONE past the last. */
  abstract int move(int index);

  /** Called once a move is on the trail. */
  abstract void made(int move);

  /** Called once a move is off the trail. */
  abstract void unmade(int move);

  /** Whether the move is worth making only if the next operation sees its value. */
  abstract boolean speculative(int move);

  /** The certain operations that are next in line. */
  abstract int[] due();

  /** Orders states with one fingerprint: one with more credit can do all that another can. */
  abstract int credit();

  /** The operations of a trail, in their legal order. */
  abstract int[] order(int[] moves);

  /** The move that places a write where the next write at once overwrites it. */
  static int hidden(int op) {
    return -2 - op;
  }

  /** Whether the operation may come next as far as values go. A refusal is only ever free. */
  final boolean fits(int op) {
    return problem.sees[op] == NONE
        ? mustSee == NONE && !problem.refuses(op)
        : problem.sees[op] == held[problem.key[op]]
            && (mustSee == NONE || mustSee == problem.key[op]);
  }

  /** Searches every order. */
  final Answer run() {
    Answer answer = search(false);
    return answer != null ? answer : deadEnd();
  }

  /**
   * Searches for a legal order, and where it makes no headway, backs off and tries the last stretch
   * in another order. That leaves gaps, so it returns null rather than refute.
   */
  final @Nullable Answer dive() {
    return search(true);
  }

  private @Nullable Answer search(boolean diving) {
    VisitedStates visited = new VisitedStates(budget);
    takeFreeReads();
    if (remaining > 0) {
      noteIfLongest();
    }
    long failures = 0;
    for (int index = 0; remaining > 0; ) {
      budget.spend(16);
      int move = index > 0 || enter(visited) ? shuffledMove(index) : NONE;
      if (move != NONE) {
        frames.add(trail.size());
        frames.add(mustSee);
        frames.add(index);
        index = 0;
        mustSee = speculative(move) ? problem.key[move] : NONE;
        make(move);
        takeFreeReads();
        continue;
      }
      failures = noteIfLongest() ? 0 : failures + 1;
      long patience = Long.lowestOneBit(retreats + 1);
      if (diving && (frames.isEmpty() || failures > FAILURES_PER_RETREAT * patience)) {
        if (frames.isEmpty() && shuffle == 0) {
          return null;
        }
        for (long i = 0; i < MOVES_PER_RETREAT * patience && !frames.isEmpty(); i++) {
          back();
        }
        retreats++;
        shuffle++;
        failures = 0;
        visited = new VisitedStates(budget);
        index = 0;
      } else if (frames.isEmpty()) {
        return null;
      } else {
        index = back() + 1;
      }
    }
    return Answer.order(order(trail.toArray()));
  }

  /** Takes back the latest move, and returns its place in the order of trial. */
  private int back() {
    int index = frames.pop();
    mustSee = frames.pop();
    for (int length = frames.pop(); trail.size() > length; ) {
      unmake();
    }
    return index;
  }

  /** On ground already covered, a dive now and then tries a later move first. */
  private int shuffledMove(int index) {
    long random = shuffle == 0 || remaining < remainingAfterLongest ? 1 : scramble(low + shuffle);
    int first = (random & 3) == 0 ? 1 + (int) (random >>> 62) : 0;
    if (first == 0 || index > first || move(first) == NONE) {
      return move(index);
    }
    return move(index == 0 ? first : index - 1);
  }

  /** The longest prefix so far, also of a search that was cut short. */
  final Answer deadEnd() {
    noteIfLongest();
    return Answer.deadEnd(order(longest.toArray()), stuck);
  }

  private boolean enter(VisitedStates visited) {
    return visited.enter(low + mustSee, high, credit(), uses, unknowns.used);
  }

  private void takeFreeReads() {
    for (int read = freeRead(); read != NONE; read = freeRead()) {
      mustSee = NONE;
      make(read);
    }
  }

  private void make(int move) {
    int op = move < 0 ? hidden(move) : move;
    trail.add(move);
    replaced.add(held[problem.key[op]]);
    if (move >= 0 && problem.puts[op] != NONE) {
      hold(problem.key[op], problem.puts[op]);
    }
    if (problem.certain(op)) {
      toggle(op);
      remaining--;
    } else if (!reuseUnknowns) {
      int kind = unknowns.kindOf[op];
      uses = new VisitedStates.Use(kind, ++unknowns.used[kind], uses);
    }
    made(move);
  }

  private void unmake() {
    int move = trail.pop();
    int op = move < 0 ? hidden(move) : move;
    sharedWithLongest = Math.min(sharedWithLongest, trail.size());
    hold(problem.key[op], replaced.pop());
    if (problem.certain(op)) {
      toggle(op);
      remaining++;
    } else if (uses != null) {
      unknowns.used[uses.kind]--;
      uses.current = false;
      uses = uses.earlier;
    }
    unmade(move);
  }

  private void hold(int key, int version) {
    toggle(~held[key]);
    toggle(~version);
    held[key] = version;
  }

  private void toggle(int member) {
    low ^= scramble(2L * member);
    high ^= scramble(2L * member + 1);
  }

  /** SplitMix64's output function. */
  static long scramble(long number) {
    long bits = (number + 0x632BE59BD9B4E019L) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }

  private boolean noteIfLongest() {
    boolean record = mustSee == NONE && remaining < remainingAfterLongest;
    if (record) {
      retreats = 0;
      remainingAfterLongest = remaining;
      longest.truncate(sharedWithLongest);
      while (sharedWithLongest < trail.size()) {
        longest.add(trail.get(sharedWithLongest++));
      }
      stuck = due();
    }
    return record;
  }
}
