package seriatim.checker.proving;

import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.checker.explaining.Diagnosis;
import seriatim.checker.explaining.Violation;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Answer;
import seriatim.checker.search.Budget;
import seriatim.checker.search.Core;
import seriatim.checker.search.Ints;
import seriatim.checker.search.Problem;
import seriatim.checker.search.Rule;
import seriatim.checker.search.Solver;

/** One check of one history: the search, then the replay or the shrinking that proves it. */
final class CheckRun {
  private static final long LEAST_STEPS = 5_000_000;
  private static final long STEPS_PER_OPERATION = 200;
  static final int REPEATS_COST = 10;

  private final Columns columns;
  private final Rule rule;
  private final Budget budget;
  private final int maxAnomalies;
  private final Diagnosis diagnosis;
  private final Evidence found = new Evidence();

  /** With no anomalies to find, it gives only the verdict. */
  CheckRun(Columns columns, Rule rule, Budget budget, int maxAnomalies) {
    this.columns = columns;
    this.rule = rule;
    this.budget = budget;
    this.maxAnomalies = maxAnomalies;
    this.diagnosis = new Diagnosis(columns, rule, budget);
  }

  Evidence run() {
    found.columns = columns;
    try {
      found.verdict = decide();
    } catch (Budget.Exhausted e) {
      found.verdict = gaveUp(e.reason());
    } catch (OutOfMemoryError | StackOverflowError e) {
      found.verdict = gaveUp(budget.outOfMemory());
    }
    return found;
  }

  private Verdict gaveUp(String why) {
    found.whyUnknown = found.anomalies.isEmpty() ? why : null;
    return found.anomalies.isEmpty() ? Verdict.UNKNOWN : Verdict.INVALID;
  }

  private Verdict decide() {
    if (columns.size == 0) {
      return gaveUp("there are no operations, and so none that is :ok");
    }
    boolean anyOk = IntStream.range(0, columns.size).anyMatch(columns::ok);
    // Failures alone can refute a history, but not establish it.
    Verdict verdict = anyOk || columns.hasRefusals() ? search() : Verdict.VALID;
    return verdict == Verdict.VALID && !anyOk
        ? gaveUp("no operation was :ok, so the history shows nothing")
        : verdict;
  }

  private Verdict search() {
    budget.phase("searching for an order");
    Problem problem = Reduction.of(columns, budget);
    return switch (rule) {
      case SEQUENTIAL -> sequential(problem);
      case LINEARIZABLE -> columns.tangled ? tangled(problem) : timed(problem);
      case LOGICAL_TIME -> logicalTime(problem);
    };
  }

  private Verdict logicalTime(Problem problem) {
    Operation untimed = Clocks.firstWithoutLogicalTime(columns);
    if (untimed != null) {
      return gaveUp(untimed + " has no logical times (:lt)");
    }
    found.anomalies.addAll(Clocks.goingBack(columns, problem, Math.max(1, maxAnomalies)));
    return found.anomalies.isEmpty()
        ? timed(Reduction.inLogicalTime(columns, problem))
        : Verdict.INVALID;
  }

  private Verdict timed(Problem problem) {
    Solver solver = Solver.linearizable(budget);
    Answer answer = solver.solve(problem);
    return answer.valid()
        ? valid(answer, Verdict.VALID, Staleness.NOT_STALE)
        : invalid(solver, problem, answer);
  }

  /**
   * Where positions order events whose times are equal, they ask too much. The times alone ask too
   * little, since they lose some of each process's own order.
   */
  private Verdict tangled(Problem strict) {
    Solver solver = Solver.linearizable(budget);
    Answer answer = solver.solve(strict);
    if (answer.valid()) {
      return valid(answer, Verdict.VALID, Staleness.NOT_STALE);
    }
    Problem loose = Reduction.byClock(columns, strict);
    Answer byClock = solver.solve(loose);
    if (!byClock.valid()) {
      return invalid(solver, loose, byClock);
    }
    if (Verifier.fault(columns, byClock.ops, rule).isEmpty()) {
      return valid(byClock, Verdict.VALID, Staleness.NOT_STALE);
    }
    int[] closed = answer.kind == Answer.Kind.CONFLICT ? Core.closed(strict, answer.ops) : null;
    if (closed != null && !Clocks.ordersATie(columns, closed)) {
      return invalid(solver, Solver.restrict(strict, closed), answer);
    }
    return gaveUp("the times are too coarse: so many are equal that they leave the verdict open");
  }

  /** Tries the cheap routes first: an order that keeps real or logical time is sequential too. */
  private Verdict sequential(Problem problem) {
    Answer inRealTime = linearize(problem);
    if (inRealTime != null && inRealTime.valid()) {
      return valid(inRealTime, Verdict.VALID, Staleness.NOT_STALE);
    }
    Answer answer = null;
    if (Clocks.firstWithoutLogicalTime(columns) == null
        && Clocks.goingBack(columns, problem, 1).isEmpty()) {
      answer = linearize(Reduction.inLogicalTime(columns, problem));
    }
    if (answer == null
        || !answer.valid()
        || Verifier.fault(columns, answer.ops, rule).isPresent()) {
      boolean unique = problem.readsNameTheirWrites();
      Solver solver = Solver.sequential(Clocks.hints(columns, unique), budget);
      // The searches over repeated values start from the problem's times.
      Problem timed =
          unique || !columns.looksJoined ? problem : Reduction.byClock(columns, problem);
      answer = solver.solve(timed);
      if (!answer.valid()) {
        return invalid(solver, timed, answer);
      }
    }
    Staleness lag = Staleness.of(columns, problem.open ? problem.startingAs(answer.ops) : problem);
    boolean late = !problem.open && (lag.worst() != null || !lag.futureReads().isEmpty());
    boolean refuted = !columns.tangled && (inRealTime != null || late);
    return valid(answer, refuted ? Verdict.INVALID : Verdict.UNKNOWN, lag);
  }

  private @Nullable Answer linearize(Problem problem) {
    long steps = sideSteps(problem.size) * (problem.readsNameTheirWrites() ? 1 : REPEATS_COST);
    return budget.attempt(steps, () -> Solver.linearizable(budget).solve(problem));
  }

  private Verdict valid(Answer answer, Verdict inRealTime, Staleness lag) {
    budget.phase("replaying the order");
    Optional<String> fault = Verifier.fault(columns, answer.ops, rule);
    if (fault.isPresent()) {
      throw new IllegalStateException("the search gave an illegal order: " + fault.get());
    }
    found.rows = answer.ops;
    found.linearizable = inRealTime;
    found.staleness = lag;
    return Verdict.VALID;
  }

  /** Explains the conflict, then looks for more in what is left without its operations. */
  private Verdict invalid(Solver solver, Problem whole, Answer first) {
    if (maxAnomalies == 0) {
      return Verdict.INVALID;
    }
    long stopAt = 3 * budget.steps() + sideSteps(whole.size);
    Problem problem = whole;
    Answer answer = first;
    while (answer != null && !answer.valid()) {
      Problem rest = explain(solver, problem, answer);
      if (rest == null || found.anomalies.size() == maxAnomalies) {
        break;
      }
      budget.phase("looking for more anomalies");
      answer = budget.attempt(stopAt - budget.steps(), () -> solver.solve(rest));
      problem = rest;
    }
    found.mayHaveMore = answer == null || !answer.valid();
    return Verdict.INVALID;
  }

  /** Adds an anomaly, and returns what is left to search for more, if anything. */
  private @Nullable Problem explain(Solver solver, Problem problem, Answer answer) {
    budget.phase("shrinking an anomaly");
    int[] conflict = answer.ops;
    if (answer.kind == Answer.Kind.CONFLICT) {
      found.anomalies.add(diagnosis.unshrunk(conflict, problem.readsNameTheirWrites()));
    } else {
      found.rows = found.anomalies.isEmpty() ? answer.ops : found.rows;
      found.anomalies.add(diagnosis.deadEnd(answer.ops, answer.stuck));
      conflict = Core.near(problem, answer.stuck[0], solver, budget);
      if (conflict == null) {
        return rule == Rule.SEQUENTIAL ? null : Solver.withoutRegister(problem, answer.stuck[0]);
      }
    }
    int[] closed = Core.closed(problem, conflict);
    if (closed == null) {
      Core core = Core.of(problem, conflict, solver, budget);
      closed = Core.closed(problem, Ints.pick(problem.origin, core.ops()));
      if (closed == null) {
        Violation anomaly = replaceLatest(diagnosis.of(core));
        return Solver.without(
            problem, anomaly.core().stream().mapToInt(op -> columns.rowOf(op.id())).toArray());
      }
    }
    int[] core = solver.minimise(problem, closed);
    replaceLatest(diagnosis.unshrunk(core, true));
    replaceLatest(diagnosis.of(Solver.restrict(problem, core)));
    return Solver.without(problem, core);
  }

  private Violation replaceLatest(Violation anomaly) {
    found.anomalies.set(found.anomalies.size() - 1, anomaly);
    return anomaly;
  }

  /** The steps that a side search may take: a small multiple of one pass over the history. */
  static long sideSteps(int operations) {
    return LEAST_STEPS + STEPS_PER_OPERATION * operations;
  }
}
