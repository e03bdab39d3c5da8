package seriatim.harness.analysis;

import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;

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
    long writes = Counts.between(history, 0, timeline.finalReads()).okWrites();
    long reads =
        Timeline.invokedBetween(history, 0, timeline.finalReads()).stream()
            .filter(
                op ->
                    op.outcome() == Operation.Outcome.OK
                        && op.function() == Operation.Function.READ
                        && op.value() != null)
            .count();
    String found = "The workload made %,d writes and %,d reads of written values.";
    return Math.min(writes, reads) >= Analysis.SUCCESSES_MIN
        ? Finding.of("successes", Verdict.VALID, found, writes, reads)
        : Finding.of(
            "successes",
            Verdict.UNKNOWN,
            found + " It takes %d of each: raise --time-limit, --rate or --op-timeout.",
            writes,
            reads,
            Analysis.SUCCESSES_MIN);
  }
}
