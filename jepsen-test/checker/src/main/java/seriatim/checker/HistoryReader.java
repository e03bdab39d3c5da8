package seriatim.checker;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.EventIntake;
import seriatim.checker.reading.Options;
import seriatim.checker.search.Budget;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Field;
import seriatim.checker.syntax.FieldNames;
import seriatim.checker.syntax.Formats;
import seriatim.checker.syntax.SyntaxException;

/**
 * Reads histories as EDN, JSON, Jepsen's text or its log lines; plain or gzipped; in UTF-8 or
 * UTF-16. Immutable: each option returns a new reader. While it reads a long file, it keeps a
 * second thread.
 */
public final class HistoryReader {
  static final HistoryReader DEFAULT =
      new HistoryReader(
          new Options(null, false, Set.of(), null, Map.of()),
          ChronoUnit.FOREVER.getDuration(),
          message -> {});

  private static final List<String> NAMES_IN_A_RUN =
      List.of("history.edn", "history.json", "history.jsonl", "history.txt", "jepsen.log");

  /** Where real time comes from. */
  public enum Order {
    /** The order of the file's events. */
    FILE,
    /** The events' times. Equal times order nothing but the operations of one process. */
    TIME
  }

  private final Options options;
  private final Duration timeLimit;
  private final Consumer<String> progress;

  private HistoryReader(Options options, Duration timeLimit, Consumer<String> progress) {
    this.options = options;
    this.timeLimit = timeLimit;
    this.progress = progress;
  }

  /**
   * Sets what every register holds before it is written, as EDN: {@code 0}, {@code :none}.
   *
   * @throws IllegalArgumentException if the text is not one EDN value
   */
  public HistoryReader initial(String edn) {
    try {
      return with(
          new Options(Edn.parse(edn), false, options.ignored(), options.order(), options.fields()));
    } catch (SyntaxException e) {
      throw new IllegalArgumentException(
          Edn.brief(edn) + " is not one EDN value: " + e.getMessage(), e);
    }
  }

  /** Lets each register start with some value of its own, in place of {@link #initial}. */
  public HistoryReader unknownInitial() {
    return with(new Options(null, true, options.ignored(), options.order(), options.fields()));
  }

  /**
   * Takes the failures of these functions to say nothing, whatever their errors. Otherwise one that
   * reports a missing key, or a refused compare-and-set, is evidence of what its register held.
   */
  public HistoryReader ignoreFailuresOf(Operation.Function... functions) {
    Set<Operation.Function> ignored = Set.copyOf(List.of(functions));
    return with(
        new Options(
            options.initial(),
            options.unknownInitial(),
            ignored,
            options.order(),
            options.fields()));
  }

  /**
   * Sets where real time comes from. Without this it is the file's order, and a verdict that the
   * choice would change may be {@link Result#ambiguous}.
   */
  public HistoryReader order(Order order) {
    return with(
        new Options(
            options.initial(),
            options.unknownInitial(),
            options.ignored(),
            order,
            options.fields()));
  }

  /**
   * Sets the name under which the file has a field, such as {@code process}.
   *
   * @throws IllegalArgumentException if there is no such field, or another has that name
   */
  public HistoryReader field(String field, String name) {
    List<String> ids = Stream.of(Field.values()).map(Field::id).toList();
    if (!ids.contains(field)) {
      throw new IllegalArgumentException(
          Edn.brief(field) + " is not a field; the fields are " + String.join(", ", ids));
    }
    Map<Field, String> fields = new HashMap<>(options.fields());
    fields.put(
        Field.valueOf(field.toUpperCase(Locale.ROOT)),
        name.startsWith(":") ? name.substring(1) : name);
    if (Set.copyOf(fields.values()).size() < fields.size()) {
      throw new IllegalArgumentException(Edn.brief(name) + " cannot name two fields");
    }
    return with(
        new Options(
            options.initial(),
            options.unknownInitial(),
            options.ignored(),
            options.order(),
            fields));
  }

  private HistoryReader with(Options changed) {
    return new HistoryReader(changed, timeLimit, progress);
  }

  /** Sets how long one read may take. It cannot end a read that the stream itself blocks. */
  public HistoryReader timeLimit(Duration limit) {
    return new HistoryReader(options, limit, progress);
  }

  /** Sets who is told, every few seconds and on the reading thread, how far a long read is. */
  public HistoryReader progress(Consumer<String> listener) {
    return new HistoryReader(options, timeLimit, listener);
  }

  /**
   * Reads a file, or the history in a run's folder.
   *
   * @throws MalformedHistoryException if it is not a history
   * @throws OutOfBudgetException if time or memory ran out
   */
  public History read(Path path) throws IOException {
    Path file = Files.isDirectory(path) ? historyIn(path) : path;
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file.toString(), Files.size(file));
    }
  }

  /**
   * Reads a stream to its end, and leaves it open.
   *
   * @param name what messages call the stream
   * @throws MalformedHistoryException if it is not a history
   * @throws OutOfBudgetException if time or memory ran out
   */
  public History read(InputStream in, String name) throws IOException {
    return read(in, name, 0);
  }

  private History read(InputStream in, String name, long fileBytes) throws IOException {
    Budget budget = new Budget(timeLimit, progress);
    budget.phase("reading");
    try {
      return parse(in, budget, fileBytes);
    } catch (SyntaxException e) {
      throw new MalformedHistoryException(
          Edn.visible(name), e.line(), Edn.visible(String.valueOf(e.getMessage())));
    } catch (Budget.Exhausted e) {
      throw new OutOfBudgetException(e.reason());
    } catch (OutOfMemoryError e) {
      throw new OutOfBudgetException(budget.outOfMemory());
    }
  }

  private History parse(InputStream in, Budget budget, long fileBytes) throws IOException {
    EventIntake intake = new EventIntake(new Columns(Operation::new), options, budget, fileBytes);
    InputStream keptOpen =
        new FilterInputStream(in) {
          @Override
          public void close() {}
        };
    try {
      Formats.read(keptOpen, new FieldNames(options.fields()), intake);
      return new History(intake.finish(), intake.notes, intake.warnings);
    } catch (SyntaxException e) {
      throw new SyntaxException(e.line(), intake.locate(e));
    }
  }

  private static Path historyIn(Path folder) throws MalformedHistoryException {
    for (String name : NAMES_IN_A_RUN) {
      for (Path file : List.of(folder.resolve(name), folder.resolve(name + ".gz"))) {
        if (Files.exists(file)) {
          return file;
        }
      }
    }
    throw new MalformedHistoryException(
        Edn.visible(folder.toString()),
        0,
        "the folder holds none of " + String.join(", ", NAMES_IN_A_RUN));
  }
}
