package seriatim.harness.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Result;
import seriatim.checker.Verdict;
import seriatim.checker.syntax.Edn;
import seriatim.harness.analysis.Finding;
import seriatim.harness.analysis.Results;
import seriatim.harness.store.Description;
import seriatim.harness.store.RunFolder;

/**
 * What a report is about: a run, or a history alone.
 *
 * @param proofs the checker's results by check, the main one first
 * @param facts what was tested, by label
 * @param initial what the registers start as
 * @param members the cluster's nodes, if they are known
 */
record ReportInput(
    String name,
    Verdict verdict,
    List<Finding> findings,
    Map<String, Result> proofs,
    Map<String, String> facts,
    String rerun,
    History history,
    @Nullable Object initial,
    List<String> members,
    Optional<RunFolder> folder) {

  static ReportInput ofRun(Results results, RunFolder folder) {
    Description run = results.description();
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put("System", run.system());
    run.algorithm().ifPresent(algorithm -> facts.put("Algorithm", algorithm));
    facts.put("Build", run.build());
    facts.put("Nodes", String.join(", ", run.members()) + " (" + run.where() + ")");
    facts.put("Workload", run.workload());
    facts.put("Faults", run.faults().label().replace(",", ", "));
    if (!results.untried().isEmpty()) {
      facts.put("Not tried", String.join("; ", results.untried()));
    }
    facts.put("Seed", Long.toString(run.seed()));
    facts.put("Started", RunIndex.TIME.format(run.started()) + " UTC");
    return new ReportInput(
        run.name(),
        results.verdict(),
        results.findings(),
        results.proofs(),
        facts,
        run.rerunCommand(),
        results.history(),
        null,
        run.members(),
        Optional.of(folder));
  }

  static ReportInput ofHistory(
      String file, History history, String initial, Model model, Result result, String rerun) {
    String check = model.name().toLowerCase(Locale.ROOT);
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put("History", file);
    Object start = Edn.parse(initial);
    if (start != null) {
      facts.put("Initial value", Edn.brief(start));
    }
    return new ReportInput(
        file.substring(file.lastIndexOf('/', file.length() - 2) + 1),
        result.verdict(),
        List.of(new Finding(check, result.verdict(), true, result.summary())),
        Map.of(check, result),
        facts,
        rerun,
        history,
        start,
        Faults.clusterOf(history),
        Optional.empty());
  }

  /** The result whose order and stale reads the report shows. */
  Result main() {
    return proofs.values().iterator().next();
  }
}
