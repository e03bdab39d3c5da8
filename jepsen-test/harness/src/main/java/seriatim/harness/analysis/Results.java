package seriatim.harness.analysis;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Result;
import seriatim.checker.Verdict;
import seriatim.harness.store.Description;

/**
 * All that analysis found in a run.
 *
 * @param proofs the checker's result behind each finding that has one, by the finding's name
 */
public record Results(
    Description description,
    History history,
    Timeline timeline,
    List<Finding> findings,
    Map<String, Result> proofs) {
  public static final String SEQUENTIAL = "sequential";
  public static final String LINEARIZABLE = "linearizable";
  public static final String LOGICAL_TIME = "logical-time";
  public static final String MAX_LAG = "max-lag";
  public static final String LOST_WRITES = "lost-writes";

  /** The results of a run whose history was too large to read. */
  static Results unread(Description description, String why) {
    History empty = History.builder().build();
    Result unknown = Result.unknown(Model.SEQUENTIAL, why);
    return new Results(
        description,
        empty,
        Timeline.of(empty),
        List.of(new Finding(SEQUENTIAL, Verdict.UNKNOWN, true, unknown.summary())),
        Map.of(SEQUENTIAL, unknown));
  }

  /** The worst of the required findings: invalid beats unknown beats valid. */
  public Verdict verdict() {
    return findings.stream()
        .filter(Finding::required)
        .map(Finding::verdict)
        .reduce(Verdict.VALID, Verdict::and);
  }

  /** The required findings that gave the run its verdict. */
  public List<Finding> decisive() {
    Verdict verdict = verdict();
    return findings.stream()
        .filter(finding -> finding.required() && finding.verdict() == verdict)
        .toList();
  }

  public Result sequential() {
    return Objects.requireNonNull(proofs.get(SEQUENTIAL));
  }

  /** The first consistency check that is invalid: the one that best explains a failure. */
  public Optional<String> failedCheck() {
    return proofs.entrySet().stream()
        .filter(check -> check.getValue().verdict() == Verdict.INVALID)
        .map(Map.Entry::getKey)
        .findFirst();
  }

  /** The result of the {@link #failedCheck}. */
  public Optional<Result> refutation() {
    return failedCheck().map(proofs::get);
  }

  /** The finding that acknowledged writes were lost, if they were. */
  public Optional<Finding> loss() {
    return findings.stream()
        .filter(
            finding -> finding.name().equals(LOST_WRITES) && finding.verdict() == Verdict.INVALID)
        .findFirst();
  }

  /** The faults that the run did not try, as a phrase for each reason. */
  public List<String> untried() {
    return Untried.of(description, history, timeline);
  }

  public Counts counts() {
    return Counts.between(history, 0, Timeline.END);
  }
}
