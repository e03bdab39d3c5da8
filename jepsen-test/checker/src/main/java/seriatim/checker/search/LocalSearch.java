package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a sequential order near real time, where values repeat. It refutes nothing.
 *
 * <p>Real stores apply updates between call and return, and only their reads lag. So it starts from
 * such {@link UpdateInstants}, takes a broken operation, and moves updates near it at random. An
 * operation that stays broken gains weight, and lets the operations around it stray further from
 * their intervals.
 */
final class LocalSearch {
  private static final int TRIES = 40;
  private static final int PATIENCE = 3;
  private static final int FIRST_HEAVY = 200;
  private static final int FURTHEST = 64;
  private static final int SUSPECTS = 3;
  private static final int SUSPECTS_COMPANY = 6;

  private final Problem problem;
  private final Budget budget;
  private final UpdateInstants schedule;
  private final Groups unknownByVersion;
  private final SplittableRandom random = new SplittableRandom(1);

  /** About how long an operation takes, in instants. */
  private final long span;

  /** The weight at which an operation ends a run, so that it is tried as a conflict. */
  private long heavy = FIRST_HEAVY;

  LocalSearch(Problem problem, Budget budget) {
    this.problem = problem;
    this.budget = budget;
    schedule = new UpdateInstants(problem, budget);
    int[] unknown = Ints.where(problem.size, op -> !problem.certain(op) && !problem.onlyReads(op));
    unknownByVersion = new Groups(problem.versionCount, Ints.pick(problem.puts, unknown), unknown);
    double length =
        IntStream.range(0, problem.size)
            .filter(problem::certain)
            .mapToDouble(op -> problem.end[op] - problem.start[op] + 1)
            .average()
            .orElse(1);
    span = (long) Math.max(length, 2) << UpdateInstants.GRAIN;
  }

  /**
   * Returns a legal order, or null if it stalls or has taken so many steps. A later call goes on
   * from here.
   */
  @Nullable Answer run(long steps) {
    IntList faults = schedule.faults;
    for (long stopAt = budget.steps() + steps; budget.steps() < stopAt; ) {
      if (faults.isEmpty()) {
        schedule.refresh();
        if (faults.isEmpty()) {
          return Answer.order(schedule.order());
        }
      }
      int index = random.nextInt(faults.size());
      if (!schedule.dropIfMended(index)) {
        int op = faults.get(index);
        mend(op);
        if (schedule.weight[op] > heavy) {
          heavy *= 8;
          break;
        }
      }
    }
    return null;
  }

  /** Stretches of processes around the operations that were hardest to mend: each, then all. */
  List<int[]> suspects() {
    long[] lightness = new long[problem.size];
    Arrays.setAll(lightness, op -> -schedule.weight[op]);
    int[] hardest = Ints.sortBy(Ints.upTo(problem.size), lightness);
    List<int[]> parts = new ArrayList<>();
    int[] all = {};
    for (int i = 0; i < Math.min(SUSPECTS, problem.size); i++) {
      int suspect = hardest[i];
      int[] own = Ints.where(problem.size, op -> problem.process[op] == problem.process[suspect]);
      int at = Arrays.binarySearch(own, suspect);
      int[] part =
          Arrays.copyOfRange(
              own,
              Math.max(0, at - 4 * SUSPECTS_COMPANY),
              Math.min(own.length, at + SUSPECTS_COMPANY));
      parts.add(part);
      all = Ints.union(all, part);
    }
    parts.add(all);
    return parts;
  }

  private void mend(int op) {
    int failures = schedule.weight[op] - 1;
    long slack = span * Math.min(Math.max(0, failures - PATIENCE + 1), 1 << 10) / 2;
    for (int i = 0; i < TRIES && schedule.isBroken(op); i++) {
      budget.spend(32);
      tryNear(op, slack);
    }
    if (schedule.isBroken(op)) {
      schedule.weight[op]++;
      if (problem.onlyReads(op) && slack > 0) {
        schedule.deadline[op] = ((problem.end[op] + 1L) << UpdateInstants.GRAIN) + slack;
        schedule.revisit(op);
      }
    }
  }

  /** Tries to move one update that bears on the operation, or on one before it in its process. */
  private void tryNear(int broken, long slack) {
    int op = broken;
    // A long run of reads that has once overshot stays ahead, and breaks far from the cause.
    int stride = slack > 0 && random.nextBoolean() ? 1 << random.nextInt(2, 8) : 2;
    while (schedule.before[op] != NONE
        && (op == broken || problem.onlyReads(op))
        && random.nextInt(stride) > 0) {
      op = schedule.before[op];
    }
    boolean read = problem.onlyReads(op);
    if (!read && (problem.sees[op] == NONE || random.nextInt(3) == 0)) {
      move(op, slack, NONE);
      return;
    }
    long latest = read && schedule.isBroken(op) ? schedule.deadline[op] : schedule.at[op];
    long earliest = read ? Math.max(schedule.from(op), 0) : latest;
    long anchor =
        random.nextBoolean() ? earliest : between(Math.max(earliest, latest - 64 * span), latest);
    int wanted = problem.sees[op];
    if (wanted != NONE && unknownByVersion.size(wanted) > 0 && random.nextInt(8) == 0) {
      int begun =
          unknownByVersion.firstWhere(
              wanted,
              write -> (long) problem.start[write] << UpdateInstants.GRAIN > latest + slack);
      int place = begun - 1 - Long.numberOfTrailingZeros(random.nextLong());
      if (place >= unknownByVersion.from(wanted)) {
        int write = unknownByVersion.item(place);
        long began = (long) problem.start[write] << UpdateInstants.GRAIN;
        long near = anchor + (read ? 1 : -1) * between(1, span / 8);
        schedule.tryMove(
            write, random.nextBoolean() ? near : between(began, began + 2 * span), false);
      }
      return;
    }
    RegisterTimeline line = schedule.timelines[problem.key[op]];
    int step = random.nextBoolean() ? 1 : -1;
    int place = line.floor(anchor) + (step > 0 ? 1 : 0);
    boolean seeking = random.nextBoolean();
    for (int left = FURTHEST;
        left > 0 && place >= 0 && place < line.updates.length;
        left--, place += step) {
      int update = line.updates[place];
      budget.spend(1);
      if ((!seeking || problem.accepts(op, problem.puts[update])) && random.nextInt(3) > 0) {
        move(update, slack, random.nextBoolean() ? anchor : NONE);
        return;
      }
    }
  }

  /** Tries an update at a random instant in its interval, near {@code anchor} if it can. */
  private void move(int update, long slack, long anchor) {
    boolean unknown = !problem.certain(update);
    if (unknown && !schedule.absent[update] && random.nextBoolean()) {
      schedule.tryMove(update, schedule.at[update], true);
      return;
    }
    long earliest = ((long) problem.start[update] << UpdateInstants.GRAIN) - slack;
    long latest =
        unknown
            ? Math.max(schedule.at[update], anchor) + span
            : ((problem.end[update] + 1L) << UpdateInstants.GRAIN) + slack;
    if (anchor != NONE && anchor + span / 4 > earliest && anchor - span / 4 < latest) {
      earliest = Math.max(earliest, anchor - span / 4);
      latest = Math.min(latest, anchor + span / 4);
    }
    schedule.tryMove(update, between(earliest, latest), false);
  }

  private long between(long from, long to) {
    return from >= to ? from : random.nextLong(from, to);
  }
}
