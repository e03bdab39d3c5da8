package seriatim.checker.proving;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.checker.explaining.Diagnosis;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Answer;
import seriatim.checker.search.Budget;
import seriatim.checker.search.Ints;
import seriatim.checker.search.Problem;
import seriatim.checker.search.Rule;
import seriatim.checker.search.Solver;

/** One check of one history: the search, then the replay or the shrinking that proves it. */
public final class CheckRun {
  private static final long LEAST_STEPS = 5_000_000;
  private static final long STEPS_PER_OPERATION = 200;
  private static final int REPEATS_COST = 10;

  private final Columns columns;
  private final Rule rule;
  private final Budget budget;
  private final int maxAnomalies;
  private final Diagnosis diagnosis;
  private final Evidence found = new Evidence();

  public CheckRun(Columns columns, Rule rule, Budget budget, int maxAnomalies) {
    this.columns = columns;
    this.rule = rule;
    this.budget = budget;
    this.maxAnomalies = maxAnomalies;
    this.diagnosis = new Diagnosis(columns, rule, budget);
  }

  public Evidence run() {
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
    if (Ints.where(columns.size, columns::ok).length == 0) {
      return gaveUp("no operation was :ok, so the history shows nothing");
    }
    budget.phase("searching for an order");
    Problem problem = Reduction.of(columns, budget);
    return switch (rule) {
      case SEQUENTIAL -> sequential(problem);
      case LINEARIZABLE -> timed(problem);
      case LOGICAL_TIME -> logicalTime(problem);
    };
  }

  private Verdict logicalTime(Problem problem) {
    Operation untimed = Clocks.firstWithoutLogicalTime(columns);
    if (untimed != null) {
      return gaveUp(untimed + " has no logical times (:lt)");
    }
    found.anomalies.addAll(Clocks.goingBack(columns, problem, maxAnomalies));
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
      Solver solver =
          Solver.sequential(Clocks.hints(columns, problem.readsNameTheirWrites()), budget);
      answer = solver.solve(problem);
      if (!answer.valid()) {
        return invalid(solver, problem, answer);
      }
    }
    Staleness lag = Staleness.of(columns, problem);
    boolean refuted = inRealTime != null || lag.worst() != null || !lag.futureReads().isEmpty();
    return valid(answer, refuted ? Verdict.INVALID : Verdict.UNKNOWN, lag);
  }

  private @Nullable Answer linearize(Problem problem) {
    long steps = allowance(problem) * (problem.readsNameTheirWrites() ? 1 : REPEATS_COST);
    return budget.attempt(steps, () -> Solver.linearizable(budget).solve(problem));
  }

  private Verdict valid(Answer answer, Verdict inRealTime, Staleness lag) {
    budget.phase("replaying the order");
    Optional<String> fault = Verifier.fault(columns, answer.ops, rule);
    if (fault.isPresent()) {
      throw new IllegalStateException("the search gave an illegal order: " + fault.get());
    }
    found.ids = Ints.pick(columns.id, answer.ops);
    found.linearizable = inRealTime;
    found.staleness = lag;
    return Verdict.VALID;
  }

  /** Explains the conflict, then looks for more in what is left without its operations. */
  private Verdict invalid(Solver solver, Problem whole, Answer first) {
    long stopAt = 3 * budget.steps() + allowance(whole);
    Problem problem = whole;
    Answer answer = first;
    while (answer != null && !answer.valid()) {
      Problem rest;
      if (answer.kind == Answer.Kind.CONFLICT) {
        rest = Solver.without(problem, explain(solver, problem, answer.ops));
      } else if (rule != Rule.SEQUENTIAL || found.anomalies.isEmpty()) {
        found.ids = found.anomalies.isEmpty() ? Ints.pick(columns.id, answer.ops) : found.ids;
        found.anomalies.add(diagnosis.deadEnd(answer.ops, answer.stuck));
        rest = rule == Rule.SEQUENTIAL ? null : Solver.withoutRegister(problem, answer.stuck[0]);
      } else {
        rest = null;
      }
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

  private int[] explain(Solver solver, Problem problem, int[] conflict) {
    budget.phase("shrinking an anomaly");
    found.anomalies.add(diagnosis.unshrunk(conflict));
    int[] core = solver.minimise(problem, conflict);
    found.anomalies.set(found.anomalies.size() - 1, diagnosis.unshrunk(core));
    found.anomalies.set(found.anomalies.size() - 1, diagnosis.of(Solver.restrict(problem, core)));
    return core;
  }

  /** The steps that a side search may take: a small multiple of one pass over the history. */
  private static long allowance(Problem problem) {
    return LEAST_STEPS + STEPS_PER_OPERATION * problem.size;
  }
}
