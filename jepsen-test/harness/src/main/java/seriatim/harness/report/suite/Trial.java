package seriatim.harness.report.suite;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Finding;
import seriatim.harness.analysis.Results;
import seriatim.harness.report.Summary;
import seriatim.harness.store.Description;
import seriatim.harness.store.RunFolder;

/**
 * One run of a suite.
 *
 * @param verdict empty if the tool itself failed
 * @param reason why it is not valid, in a line
 * @param details the run's whole summary, or the error
 * @param folder empty if the tool itself failed
 */
public record Trial(
    Description description,
    Optional<Verdict> verdict,
    String reason,
    String details,
    Optional<RunFolder> folder,
    Duration took) {

  public static Trial judged(Results results, RunFolder folder, Duration took) {
    String reason =
        results.verdict() == Verdict.VALID
            ? ""
            : results.decisive().stream().map(Finding::name).collect(Collectors.joining(", "));
    return new Trial(
        results.description(),
        Optional.of(results.verdict()),
        reason,
        Summary.of(results, folder),
        Optional.of(folder),
        took);
  }

  public static Trial broken(Description description, Exception error, Duration took) {
    String details = Objects.requireNonNullElseGet(error.getMessage(), error::toString);
    return new Trial(
        description,
        Optional.empty(),
        details.lines().findFirst().orElse(""),
        details + "\nRerun:  " + description.rerunCommand(),
        Optional.empty(),
        took);
  }

  /** The verdict's word, or "error". */
  public String outcome() {
    return verdict.map(Verdict::toString).orElse("error");
  }

  public boolean passed() {
    return verdict.equals(Optional.of(Verdict.VALID));
  }
}
