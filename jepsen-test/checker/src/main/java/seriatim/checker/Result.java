package seriatim.checker;

import java.util.List;
import java.util.Optional;
import seriatim.checker.explaining.Explanation;
import seriatim.checker.proving.Evidence;
import seriatim.checker.proving.Proof;
import seriatim.checker.search.Rule;

/** A verdict with its proof and explanation. Immutable. */
public final class Result {
  private final Rule rule;
  private final Evidence evidence;
  private final List<Anomaly> anomalies;

  Result(Rule rule, Evidence evidence) {
    this.rule = rule;
    this.evidence = evidence;
    this.anomalies = evidence.anomalies.stream().map(Anomaly::new).toList();
  }

  /** The result for a check that could not be run, as after an {@link OutOfBudgetException}. */
  public static Result unknown(Model model, String why) {
    Evidence evidence = new Evidence();
    evidence.whyUnknown = why;
    return new Result(Rule.valueOf(model.name()), evidence);
  }

  public Verdict verdict() {
    return evidence.verdict;
  }

  /**
   * If valid, the ids of every ok operation and of the unknown ones that took effect, in a legal
   * order that a separate verifier has replayed. Otherwise empty.
   */
  public int[] order() {
    return verdict() == Verdict.VALID ? evidence.order() : new int[0];
  }

  /** Present exactly when the verdict is unknown. */
  public Optional<String> whyUnknown() {
    return Optional.ofNullable(evidence.whyUnknown);
  }

  /**
   * Whether the verdict is unknown because the history can be read in two ways, with different
   * verdicts. {@link #whyUnknown} names the option that settles it.
   */
  public boolean ambiguous() {
    return evidence.ambiguous;
  }

  /** Sentences on what else the verdict may mean, such as that another initial value changes it. */
  public List<String> hints() {
    return List.copyOf(evidence.hints);
  }

  /** If invalid, one or more anomalies that share no operation. Otherwise empty. */
  public List<Anomaly> anomalies() {
    return anomalies;
  }

  /**
   * What the check learned about linearizability in real time. A sequential check that comes out
   * valid always settles it where values are unique; the logical-time check never does.
   */
  public Verdict linearizable() {
    if (rule == Rule.LOGICAL_TIME) {
      return Verdict.UNKNOWN;
    }
    return verdict() == Verdict.VALID ? evidence.linearizable : verdict();
  }

  /** For a valid history that is not linearizable, the read that lagged by the most events. */
  public Optional<StaleRead> worstStaleRead() {
    return Optional.ofNullable(evidence.staleness.worst());
  }

  /** For a valid history that is not linearizable, the reads that ended before their write. */
  public List<FutureRead> futureReads() {
    return evidence.staleness.futureReads();
  }

  /** The verdict in one line of plain text. */
  public String summary() {
    return Explanation.summary(this, rule, order().length);
  }

  /** The summary and all that supports it, as lines of plain text without a final line end. */
  public String explanation() {
    return Explanation.of(this, rule, evidence.mayHaveMore && verdict() == Verdict.INVALID);
  }

  /**
   * The proof as a JSON object: {@code version}, {@code model}, {@code verdict}, and then {@code
   * order}; {@code core} and {@code minimal}; {@code prefix} and {@code stuck}; or {@code reason}.
   * Its version is 2 if it needs further fields, as for failures or repeated values.
   */
  public String proofJson() {
    return Proof.json(evidence, rule);
  }

  @Override
  public String toString() {
    return summary();
  }
}
