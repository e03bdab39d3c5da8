package seriatim.checker;

import java.io.IOException;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.Collection;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.RandomAccess;
import seriatim.checker.explaining.Excerpt;
import seriatim.checker.reading.Columns;

/** The reads, writes and compare-and-sets that clients ran on some registers. Immutable. */
public final class History {
  final Columns columns;
  private final List<Note> notes;
  private final List<String> warnings;

  History(Columns columns, List<Note> notes, List<String> warnings) {
    this.columns = columns;
    this.notes = List.copyOf(notes);
    this.warnings = List.copyOf(warnings);
  }

  /** Reads a file in any supported form, or a run's folder, as {@code reader().read(path)} does. */
  public static History read(Path path) throws IOException {
    return reader().read(path);
  }

  /** A reader whose registers start as nil, with no time limit. */
  public static HistoryReader reader() {
    return HistoryReader.DEFAULT;
  }

  /** An empty history to append events to. */
  public static HistoryBuilder builder() {
    return new HistoryBuilder();
  }

  /** Every client operation, failed and unfinished ones too, in order of invocation. */
  public List<Operation> operations() {
    return new Operations();
  }

  /**
   * The operation with this {@link Operation#id}.
   *
   * @throws NoSuchElementException if no operation is invoked at that position
   */
  public Operation operation(int id) {
    int row = columns.rowOf(id);
    if (row < 0) {
      throw new NoSuchElementException("no operation has the id " + id);
    }
    return new Operation(columns, row);
  }

  /** The events that are not operations, in order. */
  public List<Note> notes() {
    return notes;
  }

  /** What was odd about the input without being wrong, such as a last line that was cut off. */
  public List<String> warnings() {
    return warnings;
  }

  /**
   * Some of this history's operations as an EDN history of their own, with their events in the same
   * order. An anomaly's core, written this way, fails the same model with no further option.
   */
  public String toEdn(Collection<Operation> operations) {
    return Excerpt.write(columns, operations);
  }

  private final class Operations extends AbstractList<Operation> implements RandomAccess {
    @Override
    public Operation get(int index) {
      return new Operation(columns, Objects.checkIndex(index, columns.size));
    }

    @Override
    public int size() {
      return columns.size;
    }
  }
}
