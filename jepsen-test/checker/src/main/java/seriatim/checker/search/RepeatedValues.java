package seriatim.checker.search;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides a problem whose reads do not name their writes. After two short cuts it splits the
 * problem into parts, and runs several searches on each in rounds of ever more steps, so that no
 * one part or search takes all the time.
 */
final class RepeatedValues {
  private static final long FIRST_STEPS = 50_000;
  private static final long FIRST_STEPS_PER_OPERATION = 1000;
  private static final int LEAST_SLACK = 8;

  /** Few values repeat if at most one operation in this many is a surplus write or a refusal. */
  private static final int RARITY = 100;

  private static final int FIRST_PASSES = 4;
  private static final int FEW_SOURCES = 8;
  private static final int QUICK_SEARCH_SHARE = 8;
  private static final int LOCAL_SEARCH_SHARE = 8;

  private final Problem problem;
  private final Solver solver;
  private final Budget budget;
  private @Nullable Sources sources;
  private @Nullable SourceSearch guesses;
  private @Nullable LocalSearch local;

  private RepeatedValues(Problem problem, Solver solver, Budget budget) {
    this.problem = problem;
    this.solver = solver;
    this.budget = budget;
  }

  static Answer solve(Problem problem, Solver solver, Budget budget) {
    Answer quick = new RepeatedValues(problem, solver, budget).shortCuts();
    if (quick != null) {
      return quick;
    }
    List<int[]> parts =
        solver.timed ? IndependentParts.registers(problem) : IndependentParts.of(problem);
    Map<Integer, RepeatedValues> open = new LinkedHashMap<>();
    for (int i = 0; i < parts.size(); i++) {
      Problem part = problem.subset(parts.get(i)).withUnseenMerged();
      open.put(i, new RepeatedValues(part, solver, budget));
    }
    int[][] orders = new int[parts.size()][];
    for (int round = 0; !open.isEmpty(); round++) {
      for (var each = open.entrySet().iterator(); each.hasNext(); ) {
        Map.Entry<Integer, RepeatedValues> entry = each.next();
        Answer answer = entry.getValue().round(round);
        if (answer != null && !answer.valid()) {
          return answer.renamed(parts.get(entry.getKey()));
        } else if (answer != null) {
          orders[entry.getKey()] = Ints.pick(parts.get(entry.getKey()), answer.ops);
          each.remove();
        }
      }
    }
    int[] order = Arrays.stream(orders).flatMapToInt(Arrays::stream).toArray();
    return Answer.order(
        solver.timed ? Zones.merge(problem, order) : Solver.nearRealTime(problem, order));
  }

  /** Tries the likeliest sources if few values repeat, then refutes what needs few guesses. */
  private @Nullable Answer shortCuts() {
    if (fewRepeat()) {
      Answer answer = budget.attempt(steps(2), () -> guesses().run(FIRST_PASSES));
      if (answer != null) {
        return answer;
      }
    }
    int[] stranded = solver.timed ? sources().stranded() : null;
    if (stranded != null) {
      return Answer.conflict(stranded);
    }
    int[] all = Ints.upTo(problem.size);
    Answer plain = refute(1, all, steps(2));
    IntPredicate few =
        op ->
            sources().observes(op) && sources().count(op) > 1 && sources().count(op) <= FEW_SOURCES;
    boolean worthGuessing = plain == null && !solver.timed && Arrays.stream(all).anyMatch(few);
    return worthGuessing ? refute(FEW_SOURCES, all, steps(0)) : plain;
  }

  private boolean fewRepeat() {
    int[] counts = problem.sourceCounts();
    long surplus = 0;
    for (int op = 0; op < problem.size; op++) {
      if (problem.refuses(op)) {
        surplus++;
      } else if (problem.sees[op] != Problem.NONE && counts[problem.sees[op]] > 1) {
        surplus += counts[problem.sees[op]] - 1;
        counts[problem.sees[op]] = 0;
      }
    }
    return surplus <= problem.size / RARITY;
  }

  private @Nullable Answer round(int round) {
    if (problem.readsNameTheirWrites()) {
      return solver.decide(problem);
    }
    return solver.timed ? linearize(steps(round)) : interleave(round);
  }

  private @Nullable Answer linearize(long steps) {
    Answer answer = attempt(() -> new TimedSearch(problem, false, budget), steps);
    if (answer != null || Ints.where(problem.size, problem::certain).length == problem.size) {
      return answer;
    }
    // With no count of unknown operations to keep, there are far fewer states to rule out.
    Answer relaxed = budget.attempt(steps, new TimedSearch(problem, true, budget)::run);
    if (relaxed == null || relaxed.valid()) {
      return null;
    }
    TimedSearch exact = new TimedSearch(problem, false, budget);
    budget.attempt(steps, exact::dive);
    return exact.deadEnd();
  }

  private @Nullable Answer interleave(int round) {
    long steps = steps(round);
    LocalSearch search = local != null ? local : new LocalSearch(problem, budget);
    local = search;
    Answer answer = search.run(LOCAL_SEARCH_SHARE * steps);
    for (int[] suspects : answer == null ? search.suspects() : List.<int[]>of()) {
      answer =
          answer != null ? answer : refute(Integer.MAX_VALUE, suspects, steps / QUICK_SEARCH_SHARE);
    }
    List<Supplier<long[]>> hints = solver.hints(problem);
    long[] hint = hints.get(round % hints.size()).get();
    if (answer == null) {
      answer =
          attempt(() -> new InterleavingSearch(problem, hint, problem.size, budget), steps / 2);
    }
    if (answer == null) {
      answer = budget.attempt(steps, guesses()::run);
    }
    for (int most = FEW_SOURCES;
        answer == null && most <= ((4 * FEW_SOURCES) << Math.min(2 * round, 16));
        most *= 4) {
      answer = refute(most, Ints.upTo(problem.size), steps / 2);
    }
    for (long slack = LEAST_SLACK; answer == null && slack < problem.size; slack *= 4) {
      answer =
          budget.attempt(
              steps / 4, new InterleavingSearch(problem, hint, (int) slack, budget)::dive);
    }
    return answer;
  }

  /** Looks for a conflict in a part, among the observers that have at most so many sources. */
  private @Nullable Answer refute(int most, int[] part, long steps) {
    Answer answer =
        budget.attempt(steps, () -> SourceSearch.upTo(most, sources(), part, solver, budget).run());
    return answer == null || answer.valid() ? null : answer;
  }

  /** A dive, which is quick to find an order, then a full search, which can rule one out. */
  private @Nullable Answer attempt(Supplier<PrefixSearch> fresh, long steps) {
    PrefixSearch dive = fresh.get();
    Answer answer = budget.attempt(steps, dive::dive);
    if (answer == null && dive.hopeless()) {
      return dive.deadEnd();
    }
    return answer != null ? answer : budget.attempt(steps, fresh.get()::run);
  }

  private Sources sources() {
    if (sources == null) {
      sources = solver.sources(problem);
    }
    return sources;
  }

  private SourceSearch guesses() {
    if (guesses == null) {
      guesses = new SourceSearch(sources(), Ints.upTo(problem.size), op -> true, solver, budget);
    }
    return guesses;
  }

  private long steps(int round) {
    return (FIRST_STEPS + FIRST_STEPS_PER_OPERATION * problem.size) << Math.min(2 * round, 20);
  }
}
