package seriatim.checker;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Pairing;
import seriatim.checker.search.Budget;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Formats;
import seriatim.checker.syntax.SyntaxException;

/**
 * Reads histories as EDN, JSON, Jepsen's text or its log lines; plain or gzipped; in UTF-8 or
 * UTF-16. Immutable: each option returns a new reader.
 */
public final class HistoryReader {
  static final HistoryReader DEFAULT =
      new HistoryReader(null, ChronoUnit.FOREVER.getDuration(), message -> {});

  private static final List<String> NAMES_IN_A_RUN =
      List.of("history.edn", "history.json", "history.jsonl", "history.txt", "jepsen.log");

  private final @Nullable Object initial;
  private final Duration timeLimit;
  private final Consumer<String> progress;

  private HistoryReader(@Nullable Object initial, Duration timeLimit, Consumer<String> progress) {
    this.initial = initial;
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
      return new HistoryReader(Edn.parse(edn), timeLimit, progress);
    } catch (SyntaxException e) {
      throw new IllegalArgumentException(
          Edn.brief(edn) + " is not one EDN value: " + e.getMessage(), e);
    }
  }

  /** Sets how long one read may take. It cannot end a read that the stream itself blocks. */
  public HistoryReader timeLimit(Duration limit) {
    return new HistoryReader(initial, limit, progress);
  }

  /** Sets who is told, every few seconds and on the reading thread, how far a long read is. */
  public HistoryReader progress(Consumer<String> listener) {
    return new HistoryReader(initial, timeLimit, listener);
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
      return read(in, file.toString());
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
    Budget budget = new Budget(timeLimit, progress);
    budget.phase("reading");
    try {
      return parse(in, budget);
    } catch (SyntaxException e) {
      throw new MalformedHistoryException(
          Edn.visible(name), e.line(), Edn.visible(String.valueOf(e.getMessage())));
    } catch (Budget.Exhausted e) {
      throw new OutOfBudgetException(e.reason());
    } catch (OutOfMemoryError e) {
      throw new OutOfBudgetException(budget.outOfMemory());
    }
  }

  private History parse(InputStream in, Budget budget) throws IOException {
    Columns columns = new Columns(Operation::new);
    columns.initial = initial;
    Pairing pairing = new Pairing(columns, budget);
    InputStream keptOpen =
        new FilterInputStream(in) {
          @Override
          public void close() {}
        };
    Formats.read(keptOpen, pairing);
    pairing.finish();
    return new History(columns, pairing.notes, pairing.warnings);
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
