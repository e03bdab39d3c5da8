package seriatim.harness.gate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import seriatim.checker.Verdict;
import seriatim.harness.report.suite.JunitXml;
import seriatim.harness.store.Reached;

/** What a gate's steps come to, taken together. */
public final class Judgement {
  private static final int BAD_INPUT = 254;

  private final List<Attempt> attempts;
  private final Duration took;
  private final Map<String, Reached> parts = new LinkedHashMap<>();

  Judgement(List<Attempt> all, Duration took) {
    // A step that was unknown has been run again, and its last attempt counts.
    Map<GateStep, Attempt> last = new LinkedHashMap<>();
    all.forEach(attempt -> last.put(attempt.step(), attempt));
    this.attempts = List.copyOf(last.values());
    this.took = took;
    attempts.forEach(each -> parts.merge(each.step().part(), each.reached(), Reached::plus));
  }

  /** The verdict, or empty if a step could not be run and none failed. */
  public Optional<Verdict> verdict() {
    return culprit()
        .map(Attempt::verdict)
        .orElse(Optional.of(missed().isEmpty() ? Verdict.VALID : Verdict.UNKNOWN));
  }

  /** Whether a step refused its arguments. */
  public boolean hadBadInput() {
    return culprit().filter(attempt -> attempt.status() == BAD_INPUT).isPresent();
  }

  /** The step that gives the gate its verdict, unless all passed. */
  private Optional<Attempt> culprit() {
    return Stream.of(
            attempts.stream().filter(each -> each.is(Verdict.INVALID)),
            attempts.stream().filter(each -> each.verdict().isEmpty()),
            attempts.stream().filter(each -> each.is(Verdict.UNKNOWN) && !each.wasNotTried()))
        .flatMap(some -> some)
        .findFirst();
  }

  private List<String> missed() {
    return parts.values().stream().reduce(Reached.NOTHING, Reached::plus).missed();
  }

  /** The culprit's own report if there is one, the steps, and otherwise the counts. */
  public String summary() {
    StringBuilder text = new StringBuilder("\n");
    culprit().ifPresent(attempt -> text.append(attempt.output()).append('\n'));
    for (Attempt each : attempts) {
      text.append(
          String.format(
              Locale.ROOT,
              "  %-9s %4d s  %s\n",
              each.outcome(),
              each.took().toSeconds(),
              each.title()));
    }
    if (culprit().isEmpty()) {
      text.append(counts());
    }
    parts.values().stream()
        .flatMap(reached -> reached.notTried().stream())
        .forEach(what -> text.append("\nNot tried: ").append(what));
    return text.toString();
  }

  private String counts() {
    StringBuilder text = new StringBuilder();
    parts.forEach(
        (part, reached) ->
            text.append(
                reached.counts().isEmpty()
                    ? ""
                    : "\nReached in the " + part + ":\n" + reached.table()));
    return text.toString();
  }

  /** The last lines: the command that repeats a failure, and the verdict. */
  public String conclusion() {
    if (culprit().isPresent()) {
      Attempt culprit = culprit().orElseThrow();
      String what =
          culprit.is(Verdict.INVALID)
              ? "INVALID: this step failed"
              : culprit.is(Verdict.UNKNOWN)
                  ? "UNKNOWN: nothing was found wrong, but this step was twice not settled"
                  : "ERROR: this step could not be run";
      return "Rerun:  %s\n%s: %s.".formatted(culprit.rerun(), what, culprit.title());
    }
    return missed().isEmpty()
        ? "VALID: every step that was tried passed, in %d s.".formatted(took.toSeconds())
        : "UNKNOWN: nothing was found wrong, but these never happened: %s. Raise --time-limit."
            .formatted(String.join("; ", missed()));
  }

  /** A test case for each step, and one for the counts. */
  public String junitXml() {
    List<JunitXml.Case> cases = new ArrayList<>(attempts.stream().map(Attempt::toCase).toList());
    if (culprit().isEmpty()) {
      String outcome = verdict().orElseThrow().toString();
      cases.add(
          new JunitXml.Case(
              "gate", "rare situations", outcome, conclusion(), counts(), Duration.ZERO));
    }
    return JunitXml.ofCases(cases);
  }
}
