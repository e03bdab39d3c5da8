package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;

/**
 * Searches for a linearization of one register.
 *
 * <p>It places nothing before it has to. The <em>due</em> operation is the first to end among those
 * left; another write goes ahead of it only to be seen at once. A write that nothing sees needs no
 * place of its own: when it falls due, it is hidden just before a write placed while it was
 * running. Of running operations with the same effect, only the first to end is tried.
 */
final class TimedSearch extends PrefixSearch {
  private static final int NO_TIME = Integer.MIN_VALUE;

  private final UndoableList byStart;
  private final UndoableList byEnd;

  /** For each plain write in the prefix, the due operation's end when it was placed. */
  private final IntList covers = new IntList();

  private final IntList running = new IntList();
  private final IntList wanted = new IntList();
  private final IntList moves = new IntList();

  /** By version: the stamp of the latest listing that wanted it, and its distance from the due. */
  private final long[] wantedAt;

  private final int[] distance;
  private final long[] rank;
  private final WriteLookahead lookahead;
  private long stamp;

  TimedSearch(Problem register, boolean reuseUnknowns, Budget budget) {
    super(register, reuseUnknowns, budget);
    lookahead = new WriteLookahead(register, budget);
    int[] certain = Ints.where(problem.size, problem::certain);
    byStart = new UndoableList(certain, problem.start, problem.size);
    byEnd = new UndoableList(certain, problem.end, problem.size);
    int[] unknown = Ints.where(problem.size, op -> !problem.certain(op));
    for (int op : Ints.sortBy(unknown, Ints.widen(problem.start))) {
      unknowns.offer(op);
    }
    covers.add(NO_TIME);
    wantedAt = new long[problem.versionCount];
    distance = new int[problem.versionCount];
    rank = new long[problem.size];
  }

  @Override
  boolean hopeless() {
    return lookahead.impossible();
  }

  @Override
  int freeRead() {
    for (int op = byStart.first(); isRunning(op); op = byStart.next[op]) {
      budget.spend(1);
      if (problem.accepts(op, held[0]) && problem.onlyReads(op)) {
        return op;
      }
    }
    return NONE;
  }

  @Override
  int move(int index) {
    int due = byEnd.first();
    findWanted(due);
    moves.truncate(0);
    for (int i = 0; i < running.size(); i++) {
      int op = running.get(i);
      if (allowed(op) && (op == due || problem.sees[op] != NONE || isWanted(problem.puts[op]))) {
        addUnlessOutdone(op, due);
      }
    }
    for (int i = 0; i < wanted.size(); i++) {
      Groups kinds = unknowns.storing;
      for (int at = kinds.from(wanted.get(i)); at < kinds.to(wanted.get(i)); at++) {
        int op = unknowns.next(kinds.item(at));
        if (op != NONE && isRunning(op) && allowed(op)) {
          moves.add(op);
        }
      }
    }
    int[] ops = moves.toArray();
    for (int op : ops) {
      rank[op] = rank(op, due);
    }
    Ints.sortBy(ops, rank);
    budget.spend(4L * (running.size() + ops.length));
    boolean isHeld = problem.puts[due] == held[0];
    if (mustSee != NONE
        || !problem.isWrite(due)
        || !isCovered(due)
        || (!isHeld && lookahead.isLastFor(due, true))) {
      return index < ops.length ? ops[index] : NONE;
    }
    int hideAt = isHeld || !lookahead.isLastFor(due, false) ? 0 : ops.length;
    int place = index > hideAt ? index - 1 : index;
    return index == hideAt ? hidden(due) : place < ops.length ? ops[place] : NONE;
  }

  /** Whether the operation fits, and strands none that still needs the value held. */
  private boolean allowed(int op) {
    if (!fits(op) || problem.puts[op] == held[0]) {
      return fits(op);
    }
    return lookahead.helpless(held[0]) <= (problem.certain(op) && lookahead.isHelpless(op) ? 1 : 0);
  }

  /** Lower is tried first. */
  private long rank(int op, int due) {
    int version = problem.puts[op];
    boolean helps = op == due || (isWanted(version) && distance[version] < problem.versionCount);
    long tier;
    if (!problem.certain(op)) {
      tier = helps ? 4 + Math.min(distance[version], 4) : 10;
    } else if (problem.sees[op] != NONE) {
      tier = 0;
    } else {
      tier = !helps ? 9 : op == due ? 1 : 2 + Math.min(distance[version], 1);
    }
    if (version != held[0] && lookahead.shouldKeep(held[0])) {
      tier += 1;
    }
    return (tier << 32) + problem.end[op];
  }

  /**
   * Lists the running operations and the versions that they could use. A version's distance is how
   * many compare-and-sets lead from it to what the due operation sees, if any do.
   */
  private void findWanted(int due) {
    stamp++;
    running.truncate(0);
    wanted.truncate(0);
    for (int op = byStart.first(); isRunning(op); op = byStart.next[op]) {
      running.add(op);
    }
    want(problem.sees[due], 0);
    if (problem.refuses(due)) {
      wantAnyOther(0);
    }
    spread(0);
    int far = wanted.size();
    boolean refused = false;
    for (int i = 0; i < running.size(); i++) {
      want(problem.sees[running.get(i)], problem.versionCount);
      refused |= problem.refuses(running.get(i));
    }
    if (refused) {
      wantAnyOther(problem.versionCount);
    }
    spread(far);
  }

  /** A refusal that is still running has met the version that it shuns, and any other will do. */
  private void wantAnyOther(int steps) {
    for (int i = 0; i < running.size(); i++) {
      wantIfOther(running.get(i), steps);
    }
    budget.spend(unknowns.used.length);
    for (int kind = 0; kind < unknowns.used.length; kind++) {
      if (unknowns.next(kind) != NONE && isRunning(unknowns.next(kind))) {
        wantIfOther(unknowns.next(kind), steps);
      }
    }
  }

  private void wantIfOther(int op, int steps) {
    if (problem.puts[op] != held[0]) {
      want(problem.puts[op], steps);
    }
  }

  private void spread(int from) {
    for (int i = from; i < wanted.size(); i++) {
      int version = wanted.get(i);
      for (int j = 0; j < running.size() && distance[version] < problem.versionCount; j++) {
        if (problem.puts[running.get(j)] == version) {
          want(problem.sees[running.get(j)], distance[version] + 1);
        }
      }
      budget.spend(1 + unknowns.storing.size(version));
      for (int at = unknowns.storing.from(version); at < unknowns.storing.to(version); at++) {
        int op = unknowns.next(unknowns.storing.item(at));
        if (op != NONE && isRunning(op)) {
          want(problem.sees[op], distance[version] + 1);
        }
      }
    }
  }

  private void want(int version, int steps) {
    if (version != NONE && !isWanted(version)) {
      wantedAt[version] = stamp;
      distance[version] = steps;
      wanted.add(version);
    }
  }

  private void addUnlessOutdone(int op, int due) {
    for (int i = 0; i < moves.size(); i++) {
      int other = moves.get(i);
      if (problem.puts[other] == problem.puts[op] && problem.sees[other] == problem.sees[op]) {
        moves.set(i, op == due || problem.end[op] < problem.end[other] ? op : other);
        return;
      }
    }
    moves.add(op);
  }

  private boolean isWanted(int version) {
    return wantedAt[version] == stamp;
  }

  private boolean isRunning(int op) {
    return op != byStart.end && problem.start[op] <= problem.end[byEnd.first()];
  }

  private boolean isCovered(int op) {
    return problem.start[op] <= covers.get(covers.size() - 1);
  }

  @Override
  void made(int move) {
    int op = move < 0 ? hidden(move) : move;
    if (move >= 0 && problem.isWrite(op)) {
      covers.add(problem.end[byEnd.first()]);
    }
    if (problem.certain(op)) {
      byStart.remove(op);
      byEnd.remove(op);
      lookahead.setPlaced(op, true);
    }
  }

  @Override
  void unmade(int move) {
    int op = move < 0 ? hidden(move) : move;
    if (problem.certain(op)) {
      byStart.restore(op);
      byEnd.restore(op);
      lookahead.setPlaced(op, false);
    }
    if (move >= 0 && problem.isWrite(op)) {
      covers.pop();
    }
  }

  @Override
  boolean speculative(int move) {
    return move >= 0
        && (!problem.certain(move) || (problem.sees[move] == NONE && move != byEnd.first()));
  }

  @Override
  int[] due() {
    int due = byEnd.first();
    if (lookahead.helpless(held[0]) == 0) {
      return new int[] {due};
    }
    int orphan = byStart.first();
    while (!lookahead.isHelpless(orphan) || problem.sees[orphan] != held[0]) {
      orphan = byStart.next[orphan];
    }
    return orphan == due ? new int[] {due} : new int[] {due, orphan};
  }

  /** How many of the writes left could be hidden. */
  @Override
  int credit() {
    int writes = 0;
    for (int op = byStart.first(); op != byStart.end && isCovered(op); op = byStart.next[op]) {
      writes += problem.isWrite(op) ? 1 : 0;
    }
    return writes;
  }

  @Override
  int[] order(int[] prefix) {
    long[] place = new long[prefix.length];
    int[] ops = new int[prefix.length];
    Arrays.setAll(ops, i -> prefix[i] < 0 ? hidden(prefix[i]) : prefix[i]);
    int cover = 0;
    for (int i = 0; i < prefix.length; i++) {
      cover = prefix[i] >= 0 && problem.isWrite(ops[i]) ? i : cover;
      place[i] = prefix[i] < 0 ? 2L * cover - 1 : 2L * i;
    }
    return Ints.pick(ops, Ints.sortBy(Ints.upTo(ops.length), place));
  }
}
