package seriatim.harness.report;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import seriatim.checker.Anomaly;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.Result;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Finding;
import seriatim.harness.analysis.Results;

/** The words of a report's first screen. */
final class Overview {
  private static final int SENTENCE_MAX = 2000;
  private static final int WARNINGS_MAX = 20;

  private final ReportInput subject;
  private final List<Finding> decisive;
  private final Map<Outcome, Integer> counts = new EnumMap<>(Outcome.class);

  Overview(ReportInput subject) {
    this.subject = subject;
    this.decisive =
        subject.findings().stream()
            .filter(finding -> finding.required() && finding.verdict() == subject.verdict())
            .toList();
    for (Operation op : subject.history().operations()) {
      counts.merge(op.outcome(), 1, Integer::sum);
    }
  }

  Map<String, Object> data() {
    List<List<String>> facts = new ArrayList<>();
    subject.facts().forEach((label, text) -> facts.add(List.of(label, text)));
    facts.add(
        List.of(
            "Operations",
            String.format(
                Locale.ROOT,
                "%,d ok, %,d failed, %,d unknown",
                count(Outcome.OK),
                count(Outcome.FAIL),
                count(Outcome.INFO))));
    return new PageData()
        .with("name", subject.name())
        .with("verdict", subject.verdict())
        .with("headline", headline())
        .with("lede", PageData.cut(lede(), SENTENCE_MAX))
        .with("advice", advice())
        .with("warnings", warnings())
        .with("checks", subject.findings().stream().map(Overview::data).toList())
        .with("facts", facts)
        .with("rerun", subject.rerun())
        .map();
  }

  /** What a viewer that runs no scripts shows. */
  String plainText() {
    StringBuilder text = new StringBuilder(subject.verdict() + ": " + headline() + "\n\n");
    for (Finding finding : subject.findings()) {
      text.append(finding.name())
          .append(": ")
          .append(PageData.cut(finding.summary(), SENTENCE_MAX));
      text.append('\n');
    }
    text.append("\nRerun: ").append(subject.rerun()).append("\n\n");
    subject.proofs().values().stream()
        .filter(result -> result.verdict() == Verdict.INVALID)
        .findFirst()
        .ifPresent(result -> text.append(PageData.cut(result.explanation(), 10 * SENTENCE_MAX)));
    return text.toString();
  }

  private String headline() {
    String check = decisive.get(0).name();
    return switch (subject.verdict()) {
      case VALID -> "The history is " + adjective(check) + ".";
      case UNKNOWN ->
          subject.main().verdict() == Verdict.VALID
              ? "Nothing was found wrong, but this run proves too little."
              : "The check did not reach a verdict.";
      case INVALID ->
          switch (check) {
            case Results.SEQUENTIAL, Results.LINEARIZABLE ->
                "The history is not " + adjective(check) + ".";
            case Results.LOGICAL_TIME -> "The history breaks the logical-time invariant.";
            case Results.LOST_WRITES -> "Acknowledged write lost.";
            case Results.MAX_LAG -> "Operations lag real time by more than the system promises.";
            case "nodes" -> "A node exited on its own.";
            case "progress" -> "The cluster stalled when it had to make progress.";
            default -> "The run failed the " + check + " check.";
          };
    };
  }

  private String lede() {
    if (subject.verdict() == Verdict.VALID) {
      return String.format(
              Locale.ROOT,
              "One order explains every operation that succeeded (%,d), and a separate verifier"
                  + " replayed it.",
              count(Outcome.OK))
          + (decisive.size() > 1 ? " Every other required check passed." : "");
    }
    if (subject.verdict() == Verdict.INVALID
        && decisive.get(0).name().equals(Results.LOST_WRITES)) {
      String summary = decisive.get(0).summary();
      return summary.substring(summary.indexOf(": ") + 2); // The headline has said the rest.
    }
    Result result = subject.proofs().get(decisive.get(0).name());
    if (result != null && !result.anomalies().isEmpty()) {
      Anomaly first = result.anomalies().get(0);
      return Character.toUpperCase(first.name().charAt(0))
          + first.name().substring(1)
          + ". "
          + first.summary();
    }
    return decisive.stream().map(Finding::summary).distinct().collect(Collectors.joining(" "));
  }

  private List<String> warnings() {
    Stream<String> future =
        subject.main().futureReads().stream()
            .limit(1)
            .map(
                read ->
                    read.read()
                        + " ended before the write of its value began. The model allows that, but no real store can do it: check that events are recorded in real-time order.");
    return Stream.concat(future, subject.history().warnings().stream())
        .limit(WARNINGS_MAX)
        .toList();
  }

  /** What to change when the checker gave up. The other checks say so in their summaries. */
  private List<String> advice() {
    if (subject.verdict() != Verdict.UNKNOWN) {
      return List.of();
    }
    return subject.proofs().values().stream()
        .flatMap(result -> result.whyUnknown().stream())
        .map(this::remedy)
        .distinct()
        .toList();
  }

  private String remedy(String why) {
    if (why.contains("memory")) {
      return "Give the checker more memory, as with SERIATIM_OPTS=-Xmx8g, or record less.";
    }
    if (why.contains("ran out")) {
      return subject.folder().isPresent()
          ? "Give the checker longer with `seriatim check --time-limit S` on the run's folder, or"
              + " make a shorter run."
          : "Raise --time-limit. Histories in which every write has a value of its own are checked"
              + " far faster.";
    }
    return count(Outcome.OK) == 0
        ? "Only operations that succeed can show anything. See that the clients reach the store,"
            + " and that their completions are recorded as :ok."
        : "See that the client records the logical times of every operation that succeeds.";
  }

  private int count(Outcome outcome) {
    return counts.getOrDefault(outcome, 0);
  }

  private static String adjective(String check) {
    return check.equals(Results.LINEARIZABLE) ? "linearizable" : "sequentially consistent";
  }

  private static Map<String, Object> data(Finding finding) {
    return new PageData()
        .with("name", finding.name())
        .with("verdict", finding.verdict())
        .with("required", finding.required())
        .with("summary", PageData.cut(finding.summary(), SENTENCE_MAX))
        .map();
  }
}
