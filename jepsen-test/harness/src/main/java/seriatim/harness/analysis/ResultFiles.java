package seriatim.harness.analysis;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import seriatim.checker.Anomaly;
import seriatim.checker.Operation;
import seriatim.checker.Result;
import seriatim.checker.Verdict;
import seriatim.checker.syntax.Edn;
import seriatim.harness.store.Description;
import seriatim.harness.store.Json;
import seriatim.harness.store.RunFolder;

/** Writes a run's results, proofs and cores into its folder. */
final class ResultFiles {
  private ResultFiles() {}

  static void write(Results results, RunFolder folder) throws IOException {
    for (Map.Entry<String, Result> check : results.proofs().entrySet()) {
      folder.write(check.getKey() + ".proof.json", check.getValue().proofJson());
    }
    Optional<Result> refutation = results.refutation();
    if (refutation.isPresent()) {
      folder.write("core.edn", results.history().toEdn(refutation.get().anomalies().get(0).core()));
    }
    Map<String, Object> data = toData(results);
    folder.write("results.edn", Edn.document(data));
    folder.write(RunFolder.RESULTS, Json.document(data));
  }

  private static Map<String, Object> toData(Results results) {
    Map<String, Object> checks = new LinkedHashMap<>();
    for (Finding finding : results.findings()) {
      Map<String, Object> check = verdict(finding.verdict());
      check.put("required", finding.required());
      check.put("summary", finding.summary());
      Result result = results.proofs().get(finding.name());
      if (result != null && !result.anomalies().isEmpty()) {
        check.put("anomalies", result.anomalies().stream().map(ResultFiles::toData).toList());
        check.put("explanation", result.explanation());
      }
      checks.put(finding.name(), check);
    }
    Map<String, Object> data = verdict(results.verdict());
    data.put("format", Description.FORMAT);
    data.put("checks", checks);
    data.put("not-tried", results.untried());
    data.put("operations", results.counts().toData());
    data.put(
        "fault-windows",
        results.timeline().windows().stream()
            .map(window -> toData(window, results.description()))
            .toList());
    data.put("test", results.description().toData());
    return data;
  }

  /** Both Jepsen's {@code :valid?}, which is true, false or unknown, and a plain word. */
  private static Map<String, Object> verdict(Verdict verdict) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("valid?", verdict == Verdict.UNKNOWN ? verdict : (Object) (verdict == Verdict.VALID));
    data.put("verdict", verdict);
    return data;
  }

  private static Map<String, Object> toData(Anomaly anomaly) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("name", anomaly.name());
    data.put("summary", anomaly.summary());
    data.put("core", anomaly.core().stream().map(Operation::id).toList());
    return data;
  }

  private static Map<String, Object> toData(Timeline.Window window, Description description) {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("window", window.number());
    data.put("fault", window.fault().kind().label());
    data.put("description", window.fault().describe(description.members()));
    data.put("from-ns", window.from().nanos());
    data.put("to-ns", window.to().nanos());
    data.put("effect", window.effect());
    data.putAll(window.counts().toData());
    return data;
  }
}
