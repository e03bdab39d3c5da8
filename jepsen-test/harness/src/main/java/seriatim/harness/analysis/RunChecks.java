package seriatim.harness.analysis;

import java.util.Locale;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.api.Completion;

/** The small checks of a run: that its nodes stayed up, and that it proved something. */
final class RunChecks {

  private RunChecks() {}

  static Finding nodes(Timeline timeline) {
    return timeline.exits().isEmpty()
        ? Finding.of("nodes", Verdict.VALID, "No node exited on its own.")
        : Finding.of(
            "nodes", Verdict.INVALID, "%s. See its node.log.", String.join("; ", timeline.exits()));
  }

  static Finding successes(History history, Timeline timeline) {
    Counts counts = Counts.between(history, 0, timeline.finalReads());
    long reads =
        Timeline.invokedBetween(history, 0, timeline.finalReads()).stream()
            .filter(
                op ->
                    op.outcome() == Operation.Outcome.OK
                        && op.function() == Operation.Function.READ
                        && op.value() != null)
            .count();
    String found =
        String.format(
            Locale.ROOT,
            "The workload made %,d writes and %,d reads of written values.",
            counts.okWrites(),
            reads);
    boolean hasCas =
        history.operations().stream().anyMatch(op -> op.function() == Operation.Function.CAS);
    if (hasCas) {
      found +=
          String.format(
              Locale.ROOT,
              " %,d compare-and-sets succeeded, and %,d were refused.",
              counts.okCas(),
              counts.refusedCas());
    }
    if (Math.min(counts.okWrites(), reads) < Analysis.SUCCESSES_MIN) {
      return Finding.of(
          "successes",
          Verdict.UNKNOWN,
          "%s It takes %d writes and as many reads: raise --time-limit, --rate or --op-timeout.",
          found,
          Analysis.SUCCESSES_MIN);
    }
    if (hasCas && Math.min(counts.okCas(), counts.refusedCas()) == 0) {
      return Finding.of(
          "successes",
          Verdict.UNKNOWN,
          "%s It takes one of each: raise --time-limit, and see that the client reports a refusal as \"%s\".",
          found,
          Completion.MISMATCH);
    }
    return Finding.of("successes", Verdict.VALID, "%s", found);
  }
}
