package seriatim.harness.report.suite;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import seriatim.harness.store.Description;

/** A suite's runs as one table, with the command that reruns each one that did not pass. */
public final class SuiteTable {
  private SuiteTable() {}

  public static String of(List<Trial> trials) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("algorithm", "workload", "nemesis", "seed", "verdict", ""));
    for (Trial trial : trials) {
      Description run = trial.description();
      rows.add(
          List.of(
              run.algorithm().orElse(run.system()),
              run.workload(),
              run.faults().label(),
              Long.toString(run.seed()),
              trial.outcome(),
              trial.reason()));
    }
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      text.append(
              IntStream.range(0, widths.length)
                  .mapToObj(
                      column ->
                          row.get(column) + " ".repeat(widths[column] - row.get(column).length()))
                  .collect(Collectors.joining("  "))
                  .stripTrailing())
          .append('\n');
    }
    for (Trial trial : trials) {
      if (!trial.passed()) {
        text.append('\n')
            .append(trial.outcome())
            .append(": ")
            .append(
                trial
                    .folder()
                    .map(folder -> folder.path().toString())
                    .orElse(trial.details().lines().findFirst().orElse("")));
        text.append("\n  ").append(trial.description().rerunCommand()).append('\n');
      }
    }
    return text.toString();
  }

  /** How many runs had each outcome, such as "4 valid, 1 invalid". */
  public static String totals(List<Trial> trials) {
    return trials.stream()
        .collect(Collectors.groupingBy(Trial::outcome, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(count -> count.getValue() + " " + count.getKey())
        .collect(Collectors.joining(", "));
  }
}
