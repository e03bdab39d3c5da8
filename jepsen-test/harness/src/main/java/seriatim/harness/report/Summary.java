package seriatim.harness.report;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import seriatim.harness.analysis.Counts;
import seriatim.harness.analysis.Finding;
import seriatim.harness.analysis.Results;
import seriatim.harness.analysis.Timeline;
import seriatim.harness.store.RunFolder;

/** A run's results as a screenful of text. */
public final class Summary {
  private static final int WINDOWS_SHOWN = 15;
  private static final int FAULT_COLUMNS = 44;

  private final StringBuilder text = new StringBuilder();

  private Summary() {}

  public static String of(Results results, RunFolder folder) {
    Summary summary = new Summary();
    results.loss().ifPresent(loss -> summary.line("%s", printable(loss)));
    summary.operations(results);
    summary.findings(results);
    summary.line("");
    summary.line("Run:    %s", folder.path());
    Path report = folder.path().resolve(Report.FILE);
    if (Files.isRegularFile(report)) {
      summary.line("Report: %s", report);
    }
    summary.line("Rerun:  %s", results.description().rerunCommand());
    summary.line("%s", verdict(results));
    return summary.text.toString();
  }

  /** The verdict in a sentence that starts with its word. */
  public static String verdict(Results results) {
    String checks =
        results.decisive().stream().map(Finding::name).collect(Collectors.joining(", "));
    return switch (results.verdict()) {
      case VALID ->
          String.format(
              Locale.ROOT,
              "VALID: all %,d completed operations fit one order, and every other check passed.",
              results.counts().ok());
      case INVALID ->
          "INVALID: "
              + (results.loss().isPresent() ? "acknowledged write lost; " : "")
              + "the run failed these checks: "
              + checks
              + ".";
      case UNKNOWN ->
          "UNKNOWN: nothing was found wrong, but these checks are not settled: " + checks + ".";
    };
  }

  private void operations(Results results) {
    line("");
    line(
        "  %-13s %-" + FAULT_COLUMNS + "s %9s %6s %6s %9s",
        "seconds",
        "fault",
        "ok",
        "fail",
        "info",
        "time-outs");
    List<Timeline.Window> windows = results.timeline().windows();
    for (Timeline.Window window : windows.subList(0, Math.min(WINDOWS_SHOWN, windows.size()))) {
      String when =
          String.format(
              Locale.ROOT, "%6.2f-%.2f", window.from().nanos() / 1e9, window.to().nanos() / 1e9);
      String fault =
          (window.effect() > 0 ? "" : "(no effect) ")
              + window.fault().describe(results.description().members());
      row(
          when,
          fault.length() > FAULT_COLUMNS ? fault.substring(0, FAULT_COLUMNS - 3) + "..." : fault,
          window.counts());
    }
    if (windows.size() > WINDOWS_SHOWN) {
      line("  %-13s and %d more, in results.json", "", windows.size() - WINDOWS_SHOWN);
    }
    row("", "the whole run", results.counts());
  }

  private void row(String when, String what, Counts counts) {
    line(
        "  %-13s %-" + FAULT_COLUMNS + "s %,9d %,6d %,6d %,9d",
        when,
        what,
        counts.ok(),
        counts.fail(),
        counts.info(),
        counts.timeouts());
  }

  private void findings(Results results) {
    line("");
    results.history().warnings().forEach(warning -> line("  warning: %s", warning));
    for (Finding finding : results.findings()) {
      String verdict =
          finding.required()
              ? finding.verdict().toString()
              : switch (finding.verdict()) {
                case VALID -> "(yes)";
                case INVALID -> "(no)";
                case UNKNOWN -> "(?)";
              };
      line(
          "  %-13s %-8s %s",
          finding.name(),
          verdict,
          results.loss().filter(finding::equals).isPresent() ? "See above." : printable(finding));
    }
    String label = "not tried";
    for (String phrase : results.untried()) {
      line("  %-22s %s", label, phrase.replaceAll("\\p{Cc}", " "));
      label = "";
    }
    // A loss makes many puzzles of order, which say nothing more. The report draws them.
    if (results.loss().isEmpty()) {
      results.refutation().ifPresent(result -> line("%n%s", result.explanation()));
    }
  }

  private static String printable(Finding finding) {
    return finding.summary().replaceAll("\\p{Cc}", " ");
  }

  private void line(String format, Object... arguments) {
    text.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }
}
