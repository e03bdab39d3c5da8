package seriatim.harness.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import seriatim.checker.History;
import seriatim.checker.HistoryReader;
import seriatim.checker.Operation.Function;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.api.UsageException;
import seriatim.harness.store.RunFolder;

/** The flags that say what a history's file means. */
final class ReadOptions {
  @Option(
      names = "--initial",
      paramLabel = "V",
      description = "What registers hold at first, as EDN. Default: nil.")
  private @Nullable String initial;

  @Option(
      names = "--unknown-initial",
      description = "Let each register start with some value of its own.")
  private boolean unknownInitial;

  @Option(
      names = "--ignore-failures",
      description =
          "Take no failure as evidence, even one that reports a missing key or a refused compare-and-set.")
  private boolean ignoreFailures;

  @Option(
      names = "--order",
      paramLabel = "ORDER",
      description =
          "Take real time from the order of the file (file, the default) or from its times (time).")
  private HistoryReader.@Nullable Order order;

  @Option(
      names = "--field",
      paramLabel = "FIELD=NAME",
      description = "The file's name for a field, such as process=thread. May be repeated.")
  private Map<String, String> fields = new LinkedHashMap<>();

  /** A reader for what a command line names. A stored run is read as its own checks read it. */
  HistoryReader reader(String file) {
    if (unknownInitial && initial != null) {
      throw new UsageException("give either --initial or --unknown-initial, not both");
    }
    HistoryReader reader = isOfARun(file) ? Analysis.reader() : History.reader();
    String flag = "--initial";
    try {
      reader = initial == null ? reader : reader.initial(initial);
      flag = "--field";
      for (Map.Entry<String, String> field : fields.entrySet()) {
        reader = reader.field(field.getKey(), field.getValue());
      }
    } catch (IllegalArgumentException e) {
      throw new UsageException(flag + ": " + e.getMessage());
    }
    reader = unknownInitial ? reader.unknownInitial() : reader;
    reader = ignoreFailures ? reader.ignoreFailuresOf(Function.values()) : reader;
    return order == null ? reader : reader.order(order);
  }

  /** The initial value as EDN. */
  String initial() {
    return initial == null ? "nil" : initial;
  }

  /** The flags that were given, for a command that checks again. */
  List<String> words() {
    List<String> words = new ArrayList<>();
    if (!initial().equals("nil")) {
      words.add("--initial=" + initial);
    }
    if (unknownInitial) {
      words.add("--unknown-initial");
    }
    if (ignoreFailures) {
      words.add("--ignore-failures");
    }
    if (order != null) {
      words.add("--order=" + order.name().toLowerCase(Locale.ROOT));
    }
    fields.forEach((field, name) -> words.add("--field=" + field + "=" + name));
    return words;
  }

  private static boolean isOfARun(String file) {
    Path path = Path.of(file).toAbsolutePath();
    Path folder = path.endsWith("history.edn") ? path.getParent() : path;
    return !file.equals("-") && folder != null && RunFolder.isRun(folder);
  }
}
