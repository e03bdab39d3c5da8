package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.List;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.Description;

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

  static Finding faults(Description description, Timeline timeline) {
    List<String> lacking = new ArrayList<>();
    for (String word : description.faults().words()) {
      List<FaultKind> kinds = FaultKind.named(word);
      List<Timeline.Window> windows =
          timeline.windows().stream()
              .filter(window -> kinds.contains(window.fault().kind()))
              .toList();
      int nodesMin = kinds.stream().mapToInt(FaultKind::nodesMin).min().orElse(0);
      if (nodesMin > description.members().size()) {
        lacking.add(word + " needs at least " + nodesMin + " nodes");
      } else if (windows.size()
          < (kinds.contains(FaultKind.UPGRADE) ? description.members().size() : 1)) {
        lacking.add("the run ended before " + word + " had its turn");
      } else if (windows.stream().noneMatch(window -> window.effect() > 0)) {
        lacking.add(
            word
                + " was not seen to affect any "
                + (kinds.get(0).isNetwork()
                    ? "traffic (do the nodes use the peer addresses they are given?)"
                    : "process"));
      }
    }
    if (!lacking.isEmpty()) {
      return Finding.of(
          "faults",
          Verdict.UNKNOWN,
          "A fault that was asked for had no effect: %s.",
          String.join("; ", lacking));
    }
    long verified = timeline.windows().stream().filter(window -> window.effect() > 0).count();
    return timeline.windows().isEmpty()
        ? Finding.of("faults", Verdict.VALID, "None was asked for.")
        : Finding.of(
            "faults",
            Verdict.VALID,
            "%d of %d had a verified effect, each kind asked for among them.",
            verified,
            timeline.windows().size());
  }
}
