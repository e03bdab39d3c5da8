package seriatim.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The results as text. */
final class Tables {
  private Tables() {}

  /** A table for each scenario, and one of the targets. */
  static String of(Measurements results) {
    StringBuilder text = new StringBuilder();
    for (Experiment scenario : Experiment.values()) {
      List<List<String>> lines = new ArrayList<>();
      for (Measurements.Row row : results.rows()) {
        if (row.scenario() == scenario) {
          addLine(lines, scenario.label(), row.system(), row.figures(), Tables::cell);
        }
      }
      append(text, lines);
    }
    List<List<String>> rounds = new ArrayList<>();
    results
        .rounds()
        .forEach((system, figures) -> addLine(rounds, "rounds", system, figures, Tables::number));
    append(text, rounds);
    List<List<String>> targets = new ArrayList<>();
    for (SpeedTarget target : SpeedTarget.judge(results)) {
      Map<String, String> cells = new LinkedHashMap<>();
      cells.put("reached", number(target.reached()));
      cells.put("wanted", (target.atLeast() ? ">= " : "<= ") + number(target.bound()));
      cells.put("met", target.isMet() ? "yes" : "NO");
      addLine(targets, "targets for sc-abd", target.what(), cells, cell -> cell);
    }
    append(text, targets);
    return text.toString();
  }

  /** One repeat's figures on one line. */
  static String line(Map<String, Double> figures) {
    return figures.entrySet().stream()
        .map(figure -> figure.getKey() + " " + number(figure.getValue()))
        .collect(Collectors.joining("  "));
  }

  private static <T> void addLine(
      List<List<String>> lines,
      String title,
      String name,
      Map<String, T> cells,
      Function<T, String> format) {
    if (lines.isEmpty()) {
      lines.add(Stream.concat(Stream.of(title), cells.keySet().stream()).toList());
    }
    lines.add(Stream.concat(Stream.of(name), cells.values().stream().map(format)).toList());
  }

  private static void append(StringBuilder text, List<List<String>> lines) {
    for (List<String> line : lines) {
      for (int i = 0; i < line.size(); i++) {
        int column = i;
        int width = lines.stream().mapToInt(other -> other.get(column).length()).max().orElse(0);
        String padding = " ".repeat(width - line.get(i).length());
        text.append(i == 0 ? line.get(i) + padding : "  " + padding + line.get(i));
      }
      text.append('\n');
    }
    text.append(lines.isEmpty() ? "" : "\n");
  }

  /** The median, with the least and the greatest. */
  private static String cell(Measurements.Spread spread) {
    if (spread.min() == spread.max()) {
      return number(spread.median());
    }
    return number(spread.median()) + " (" + number(spread.min()) + "-" + number(spread.max()) + ")";
  }

  private static String number(double value) {
    if (value >= 100 || value == Math.rint(value)) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    return String.format(Locale.ROOT, value >= 10 ? "%.1f" : value >= 0.1 ? "%.2f" : "%.3f", value);
  }
}
