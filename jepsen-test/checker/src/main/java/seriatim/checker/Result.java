package seriatim.checker;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import seriatim.checker.explaining.Diagnosis;
import seriatim.checker.explaining.Explanation;
import seriatim.checker.proving.Evidence;
import seriatim.checker.search.Rule;

/** A verdict with its proof and explanation. Immutable. */
public final class Result {
  private static final int PROOF_VERSION = 1;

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
    return verdict() == Verdict.VALID ? evidence.ids.clone() : new int[0];
  }

  /** Present exactly when the verdict is unknown. */
  public Optional<String> whyUnknown() {
    return Optional.ofNullable(evidence.whyUnknown);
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
    return Explanation.summary(this, rule, evidence.ids.length);
  }

  /** The summary and all that supports it, as lines of plain text without a final line end. */
  public String explanation() {
    return Explanation.of(this, rule, evidence.mayHaveMore && verdict() == Verdict.INVALID);
  }

  /**
   * The proof as a JSON object: {@code version}, {@code model}, {@code verdict}, and then {@code
   * order}; {@code core} and {@code minimal}; {@code prefix} and {@code stuck}; or {@code reason}.
   */
  public String proofJson() {
    StringBuilder json = new StringBuilder("{\"version\": ").append(PROOF_VERSION);
    json.append(", \"model\": \"").append(rule.id).append("\", \"verdict\": \"").append(verdict());
    json.append('"');
    if (evidence.whyUnknown != null) {
      json.append(", \"reason\": \"");
      JsonStringEncoder.getInstance().quoteAsString(evidence.whyUnknown, json);
      json.append('"');
    } else if (anomalies.isEmpty()) {
      array(json, "order", evidence.ids);
    } else {
      Anomaly first = anomalies.get(0);
      int[] ids = first.core().stream().mapToInt(Operation::id).toArray();
      if (first.name().equals(Diagnosis.DEAD_END)) {
        array(json, "prefix", evidence.ids);
        array(json, "stuck", ids);
      } else {
        array(json, "core", ids);
        json.append(", \"minimal\": ").append(first.minimal());
      }
    }
    return json.append("}\n").toString();
  }

  @Override
  public String toString() {
    return summary();
  }

  private static void array(StringBuilder json, String name, int[] ids) {
    json.append(", \"").append(name).append("\": ").append(Arrays.toString(ids));
  }
}
