package seriatim.checker.proving;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.Verdict;
import seriatim.checker.explaining.Diagnosis;
import seriatim.checker.explaining.Hints;
import seriatim.checker.explaining.Violation;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.reading.TimeOrder;
import seriatim.checker.search.Budget;
import seriatim.checker.search.Rule;
import seriatim.checker.syntax.SyntaxException;

/** A check, and then the checks of other readings of the file that its verdict calls for. */
public final class Inquiry {
  private static final int MOST_CANDIDATES = 3;

  private final Columns columns;
  private final Rule rule;
  private final Budget budget;
  private final int maxAnomalies;

  public Inquiry(Columns columns, Rule rule, Budget budget, int maxAnomalies) {
    this.columns = columns;
    this.rule = rule;
    this.budget = budget;
    this.maxAnomalies = maxAnomalies;
  }

  public Evidence run() {
    Evidence found = new CheckRun(columns, rule, budget, maxAnomalies).run();
    if (rule == Rule.LINEARIZABLE && columns.timesGoBack && found.verdict != Verdict.UNKNOWN) {
      found = unlessTimesDisagree(found);
    }
    if (found.verdict == Verdict.VALID) {
      Hints.littleSucceeded(columns).ifPresent(found.hints::add);
    }
    try {
      budget.phase("trying other readings of the history");
      if (restsOnFailures(found)) {
        found = preferablyWithoutFailures(found);
      }
      suggestInitial(found);
    } catch (Budget.Exhausted | OutOfMemoryError e) {
      return found; // The verdict stands without its hints.
    }
    return found;
  }

  private Evidence unlessTimesDisagree(Evidence inFileOrder) {
    Evidence doubt = new Evidence();
    Verdict byTime;
    try {
      byTime =
          new CheckRun(TimeOrder.sort(columns, new ArrayList<>()), rule, budget, 0).run().verdict;
    } catch (SyntaxException e) {
      return inFileOrder; // The times give no second reading.
    } catch (OutOfMemoryError e) {
      byTime = Verdict.UNKNOWN;
    }
    doubt.ambiguous = true;
    doubt.whyUnknown =
        "the file looks like logs joined end to end. It is "
            + inFileOrder.verdict
            + " in the order of its events, and "
            + byTime
            + " in the order of their times; say which is real time with --order file or --order time";
    return byTime == inFileOrder.verdict ? inFileOrder : doubt;
  }

  private static boolean restsOnFailures(Evidence found) {
    return !found.anomalies.isEmpty() && hasFailure(found.anomalies.get(0));
  }

  private static boolean hasFailure(Violation anomaly) {
    return anomaly.core().stream().anyMatch(op -> op.outcome() == Outcome.FAIL);
  }

  /** A proof that needs no failure holds for those, too, who give failures no meaning. */
  private Evidence preferablyWithoutFailures(Evidence found) {
    Columns ignoring = columns.variant();
    ignoring.refusal = new Refusal[columns.size];
    Evidence other = attempt(ignoring, rule, maxAnomalies);
    if (other != null
        && other.verdict == Verdict.INVALID
        && !other.anomalies.get(0).name().equals(Diagnosis.DEAD_END)) {
      other.mayHaveMore = true;
      return other;
    }
    found.hints.add(Hints.failuresCounted(other != null && other.verdict == Verdict.VALID));
    return found;
  }

  private void suggestInitial(Evidence found) {
    // No initial value excuses a read that missed a completed write.
    boolean lagging =
        found.verdict == Verdict.VALID
            && found.linearizable == Verdict.INVALID
            && found.staleness.worst() == null;
    if (columns.unknownInitial || !(lagging || found.verdict == Verdict.INVALID)) {
      return;
    }
    Rule question = lagging ? Rule.LINEARIZABLE : rule;
    for (Object value : candidates(found)) {
      Columns variant = columns.variant();
      variant.initial = value;
      if (passes(variant, question)) {
        found.hints.add(Hints.initial(value, question));
        return;
      }
    }
    if (lagging
        ? !found.staleness.futureReads().isEmpty()
        : found.anomalies.stream().allMatch(Hints::seesTooEarly)) {
      Columns variant = columns.variant();
      variant.initial = null;
      variant.unknownInitial = true;
      if (passes(variant, question)) {
        found.hints.add(Hints.unknownInitial(question));
      }
    }
  }

  /** Another initial value can cure an anomaly only if the anomaly sees it, or has a failure. */
  private List<@Nullable Object> candidates(Evidence found) {
    if (needsItsInitialValue()) {
      return List.of();
    }
    Set<@Nullable Object> values = new LinkedHashSet<>();
    found.staleness.futureReads().forEach(future -> values.add(Hints.seen(future.read())));
    Set<@Nullable Object> registers = new HashSet<>();
    for (int row = 0; row < columns.size; row++) {
      if (columns.ok(row)
          && columns.function[row] != Function.WRITE
          && registers.add(columns.key[row])) {
        values.add(columns.seen(row));
      }
    }
    found.anomalies.forEach(anomaly -> values.addAll(Hints.seen(anomaly)));
    for (Violation anomaly : found.anomalies) {
      if (!anomaly.name().equals(Diagnosis.DEAD_END) && !hasFailure(anomaly)) {
        values.retainAll(Hints.seen(anomaly));
      }
    }
    values.remove(columns.initial);
    return new ArrayList<>(values).subList(0, Math.min(values.size(), MOST_CANDIDATES));
  }

  /** Whether something saw the initial value and nothing wrote it. */
  private boolean needsItsInitialValue() {
    boolean seen = false;
    for (int row = 0; row < columns.size; row++) {
      if (columns.stores(row) && Objects.equals(columns.value[row], columns.initial)) {
        return false;
      }
      seen |=
          columns.ok(row)
              && columns.function[row] != Function.WRITE
              && Objects.equals(columns.seen(row), columns.initial);
    }
    return seen;
  }

  private boolean passes(Columns variant, Rule question) {
    Evidence other = attempt(variant, question, 0);
    return other != null && other.verdict == Verdict.VALID;
  }

  private @Nullable Evidence attempt(Columns variant, Rule question, int anomalies) {
    long steps = CheckRun.sideSteps(columns.size) * CheckRun.REPEATS_COST;
    return budget.attempt(steps, new CheckRun(variant, question, budget, anomalies)::run);
  }
}
