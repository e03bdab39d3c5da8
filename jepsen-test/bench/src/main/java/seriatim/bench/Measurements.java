package seriatim.bench;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The figures of every repeat. */
final class Measurements {
  /** One figure over the repeats. */
  record Spread(double median, double min, double max) {
    static Spread of(List<Double> values) {
      List<Double> sorted = values.stream().sorted().toList();
      int last = sorted.size() - 1;
      double median = (sorted.get(last / 2) + sorted.get((last + 1) / 2)) / 2;
      return new Spread(median, sorted.get(0), sorted.get(last));
    }
  }

  /** One system in one scenario: each figure's value in each repeat. */
  record Row(String system, Experiment scenario, Map<String, List<Double>> repeats) {
    Map<String, Spread> figures() {
      Map<String, Spread> figures = new LinkedHashMap<>();
      repeats.forEach((name, values) -> figures.put(name, Spread.of(values)));
      return figures;
    }
  }

  private final List<Row> rows = new ArrayList<>();
  private final Map<String, Map<String, Double>> rounds = new LinkedHashMap<>();

  void add(String system, Experiment scenario, Map<String, Double> figures) {
    if (find(system, scenario).isEmpty()) {
      rows.add(new Row(system, scenario, new LinkedHashMap<>()));
    }
    Map<String, List<Double>> repeats = find(system, scenario).orElseThrow().repeats;
    figures.forEach(
        (name, value) -> repeats.computeIfAbsent(name, unused -> new ArrayList<>()).add(value));
  }

  void addRounds(String system, Map<String, Double> figures) {
    rounds.put(system, figures);
  }

  /** By scenario, and within one in the order of the systems. */
  List<Row> rows() {
    return rows.stream().sorted(Comparator.comparing(Row::scenario)).toList();
  }

  Map<String, Map<String, Double>> rounds() {
    return rounds;
  }

  Optional<Double> median(String system, Experiment scenario, String figure) {
    return find(system, scenario).map(row -> row.figures().get(figure)).map(Spread::median);
  }

  /** The median of a figure's ratios between two systems, each within one repeat. */
  Optional<Double> ratio(String system, String rival, Experiment scenario, String figure) {
    List<Double> ours = repeats(system, scenario, figure);
    List<Double> theirs = repeats(rival, scenario, figure);
    List<Double> ratios =
        IntStream.range(0, Math.min(ours.size(), theirs.size()))
            .mapToObj(repeat -> ours.get(repeat) / theirs.get(repeat))
            .toList();
    return ratios.isEmpty() ? Optional.empty() : Optional.of(Spread.of(ratios).median());
  }

  private List<Double> repeats(String system, Experiment scenario, String figure) {
    return find(system, scenario).map(row -> row.repeats.get(figure)).orElse(List.of());
  }

  /** The lists {@code results}, {@code rounds} and {@code targets}, as plain data. */
  Map<String, Object> toData() {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("results", rows().stream().map(Measurements::toData).toList());
    List<Object> counts = new ArrayList<>();
    rounds.forEach(
        (system, figures) -> {
          Map<String, Object> count = new LinkedHashMap<>(Map.of("system", system));
          count.putAll(figures);
          counts.add(count);
        });
    data.put("rounds", counts);
    data.put("targets", SpeedTarget.judge(this).stream().map(SpeedTarget::toData).toList());
    return data;
  }

  static double rounded(double value) {
    return Math.round(value * 1000) / 1000.0;
  }

  private static Map<String, Object> toData(Row row) {
    Map<String, Object> data = new LinkedHashMap<>();
    Map<String, Object> spreads = new LinkedHashMap<>();
    data.put("system", row.system);
    data.put("scenario", row.scenario.label());
    row.figures()
        .forEach(
            (name, spread) -> {
              data.put(name, rounded(spread.median));
              spreads.put(name, List.of(rounded(spread.min), rounded(spread.max)));
            });
    data.put("spread", spreads);
    return data;
  }

  private Optional<Row> find(String system, Experiment scenario) {
    return rows.stream()
        .filter(row -> row.system.equals(system) && row.scenario == scenario)
        .findFirst();
  }
}
