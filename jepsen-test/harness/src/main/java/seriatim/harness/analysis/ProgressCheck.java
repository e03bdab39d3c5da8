package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import seriatim.checker.History;
import seriatim.checker.Note;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Situation;
import seriatim.harness.store.Description;
import seriatim.harness.store.Recorder;

/**
 * Progress on the majority side during faults, and on every node after healing.
 *
 * <p>A stall is the run's whole patience with no success, while attempts kept failing. Attempts
 * must be spread over it, so that a harness that was itself suspended blames nobody.
 */
final class ProgressCheck {
  private static final String NAME = "progress";
  private static final int ATTEMPTS_MIN = 3;

  private final Description description;
  private final History history;
  private final List<String> stalls = new ArrayList<>();
  private final List<String> untried = new ArrayList<>();

  private ProgressCheck(Description description, History history) {
    this.description = description;
    this.history = history;
  }

  static Finding of(Description description, History history, Timeline timeline) {
    ProgressCheck check = new ProgressCheck(description, history);
    Promises promises = description.promises();
    for (Timeline.Span span : timeline.spans()) {
      if (promises.needsEveryNode() && !span.faults().isEmpty()) {
        continue;
      }
      Situation situation = new Situation(description.members(), span.faults());
      check.during(span, Operation.Function.READ, situation.mustRead(promises));
      check.during(span, Operation.Function.WRITE, situation.mustWrite(promises));
    }
    for (Note note : history.notes()) {
      if (note.f().equals(Recorder.NODE_STUCK) && note.value() instanceof Map<?, ?> stuck) {
        check.stalls.add(
            String.format(
                Locale.ROOT,
                "%s still served no %s at %.1f s, after its fault had ended (%s)",
                stuck.get("node"),
                Objects.toString(stuck.get("f"), "read"),
                note.timeNanos().orElse(0) / 1e9,
                stuck.get("error")));
      }
    }
    if (timeline.finished()) {
      Situation healed = new Situation(description.members(), List.of());
      healed
          .mustRead(promises)
          .forEach(node -> check.afterHealing(timeline, Operation.Function.READ, node));
      healed
          .mustWrite(promises)
          .forEach(node -> check.afterHealing(timeline, Operation.Function.WRITE, node));
    } else {
      check.untried.add("the run was cut short before every node was tried after healing");
    }
    if (!check.stalls.isEmpty()) {
      return Finding.of(
          NAME,
          Verdict.INVALID,
          "%s. If the hosts are merely slow, raise --op-timeout.",
          String.join("; ", check.stalls));
    }
    if (!check.untried.isEmpty()) {
      return Finding.of(NAME, Verdict.UNKNOWN, "Not shown: %s.", String.join("; ", check.untried));
    }
    return Finding.of(
        NAME,
        Verdict.VALID,
        promises.needsEveryNode()
            ? "Every node served after healing. No progress is promised during a fault."
            : "The majority side kept serving, and so did every node after healing.");
  }

  private void during(Timeline.Span span, Operation.Function f, List<String> nodes) {
    if (nodes.isEmpty()
        || span.to().nanos() - span.from().nanos() < description.patience().toNanos()) {
      return;
    }
    long quietSince = span.from().nanos();
    boolean served = false;
    List<Long> failures = new ArrayList<>();
    for (Operation op :
        Timeline.invokedBetween(history, span.from().position(), span.to().position())) {
      if (!isOn(op, f, nodes) || op.completion().orElse(Timeline.END) > span.to().position()) {
        continue;
      }
      long invoked = op.invokedNanos().orElse(0);
      if (op.outcome() == Operation.Outcome.OK) {
        judge(span, f, nodes, quietSince, invoked, failures);
        quietSince = invoked;
        served = true;
        failures.clear();
      } else {
        failures.add(invoked);
      }
    }
    if (!judge(span, f, nodes, quietSince, span.to().nanos(), failures) && !served) {
      untried.add(
          "too few "
              + noun(f)
              + "s were sent to "
              + String.join(" ", nodes)
              + " "
              + circumstances(span)
              + " (raise --rate or --concurrency)");
    }
  }

  /** Notes a stall if this stretch with no success is one, and returns whether it is. */
  private boolean judge(
      Timeline.Span span,
      Operation.Function f,
      List<String> nodes,
      long fromNanos,
      long toNanos,
      List<Long> failures) {
    long patience = description.patience().toNanos();
    boolean stalled =
        toNanos - fromNanos >= patience
            && failures.size() >= ATTEMPTS_MIN
            && failures.get(failures.size() - 1) - failures.get(0) >= patience / 2;
    if (stalled) {
      stalls.add(
          String.format(
              Locale.ROOT,
              "No %s succeeded on %s from %.1f s to %.1f s, %s",
              noun(f),
              String.join(" or ", nodes),
              fromNanos / 1e9,
              toNanos / 1e9,
              circumstances(span)));
    }
    return stalled;
  }

  private void afterHealing(Timeline timeline, Operation.Function f, String node) {
    List<Operation> attempts =
        Timeline.invokedBetween(history, timeline.finalReads(), Timeline.END).stream()
            .filter(op -> isOn(op, f, List.of(node)))
            .toList();
    if (attempts.stream().anyMatch(op -> op.outcome() == Operation.Outcome.OK)) {
      return;
    }
    if (attempts.size() >= ATTEMPTS_MIN) {
      stalls.add(
          "No "
              + noun(f)
              + " succeeded on "
              + node
              + " after healing ("
              + attempts.get(attempts.size() - 1).error().orElse("no answer")
              + ")");
    } else {
      untried.add("too few " + noun(f) + "s were sent to " + node + " after healing");
    }
  }

  /**
   * A compare-and-set counts as a write, but one that was refused is neither progress nor a stall.
   */
  private static boolean isOn(Operation op, Operation.Function f, List<String> nodes) {
    return (op.function() == Operation.Function.READ) == (f == Operation.Function.READ)
        && !Counts.isRefused(op)
        && nodes.contains(op.node().orElse(""));
  }

  private static String noun(Operation.Function f) {
    return f == Operation.Function.READ ? "read" : "write";
  }

  private String circumstances(Timeline.Span span) {
    return span.faults().isEmpty()
        ? "with no fault in force"
        : "under "
            + span.faults().stream()
                .map(fault -> fault.describe(description.members()))
                .collect(Collectors.joining(" and "));
  }
}
