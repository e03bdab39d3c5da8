package seriatim.harness.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How far a command got into the rare situations that matter.
 *
 * @param counts how often each happened, including those that could have and did not
 * @param notTried a sentence for each thing that was out of the command's reach
 */
public record Reached(Map<String, Long> counts, List<String> notTried) {
  public static final String FILE = "reached.json";
  public static final Reached NOTHING = new Reached(Map.of(), List.of());

  private static final int FORMAT = 1;

  /** A system that counts what a run reaches. The run keeps the counts in its folder. */
  public interface Source {
    Reached reached();
  }

  /** The two together. */
  public Reached plus(Reached other) {
    Map<String, Long> sums = new LinkedHashMap<>(counts);
    other.counts.forEach((name, count) -> sums.merge(name, count, Long::sum));
    return new Reached(
        sums, Stream.concat(notTried.stream(), other.notTried.stream()).distinct().toList());
  }

  /** The situations that never happened. */
  public List<String> missed() {
    return counts.entrySet().stream()
        .filter(count -> count.getValue() == 0)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** A line for each count. */
  public String table() {
    return counts.entrySet().stream()
        .map(count -> String.format(Locale.ROOT, "  %,11d  %s\n", count.getValue(), count.getKey()))
        .collect(Collectors.joining());
  }

  public void writeInto(Path folder) throws IOException {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("format", FORMAT);
    data.put("counts", counts);
    data.put("not-tried", notTried);
    Files.writeString(folder.resolve(FILE), Json.document(data));
  }

  /** Reads what {@link #writeInto} wrote. */
  public static Reached read(Path file) throws IOException {
    Fields data = Json.read(file);
    if (data.number("format") != FORMAT) {
      throw data.bad("format");
    }
    Fields numbers = data.fields("counts");
    Map<String, Long> counts = new LinkedHashMap<>();
    for (String name : numbers.names()) {
      counts.put(name, numbers.number(name));
    }
    return new Reached(counts, data.strings("not-tried"));
  }
}
