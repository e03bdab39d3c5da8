package seriatim.checker;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.syntax.Atom;
import seriatim.checker.syntax.Numbers;

/**
 * Builds a history in memory from its events, appended in real-time order by one thread at a time.
 *
 * <pre>{@code
 * builder.invokeWrite(0, "x", 1).timeNanos(10).ok(0).timeNanos(25).logicalTime(1, 4);
 * }</pre>
 *
 * <p>Keys and values may be any objects that do not change. They are compared by {@code equals},
 * except that integers of all widths are compared by value and byte arrays by content. A process
 * runs one operation at a time: an event that breaks this throws {@link IllegalStateException}, as
 * does any call after {@link #build}.
 */
public final class HistoryBuilder {
  private static final int NO_OPERATION = -1;

  private final Columns columns = new Columns(Operation::new);
  private final Map<Long, Integer> running = new HashMap<>();
  private final List<Note> notes = new ArrayList<>();
  private int events;
  private int latestRow = NO_OPERATION;
  private boolean built;

  HistoryBuilder() {}

  /** Sets what every register holds before it is written. The default is null, for nil. */
  public HistoryBuilder initial(@Nullable Object value) {
    requireOpen();
    columns.initial = comparable(value);
    columns.unknownInitial = false;
    return this;
  }

  /** Lets each register start with some value of its own, in place of {@link #initial}. */
  public HistoryBuilder unknownInitial() {
    initial(null).columns.unknownInitial = true;
    return this;
  }

  public HistoryBuilder invokeRead(long process, @Nullable Object key) {
    return invoke(process, Function.READ, key, null, null);
  }

  public HistoryBuilder invokeWrite(long process, @Nullable Object key, @Nullable Object value) {
    return invoke(process, Function.WRITE, key, null, value);
  }

  public HistoryBuilder invokeCas(
      long process, @Nullable Object key, @Nullable Object expected, @Nullable Object value) {
    return invoke(process, Function.CAS, key, expected, value);
  }

  /** The process's write or compare-and-set happened. */
  public HistoryBuilder ok(long process) {
    requireReading(process, false);
    return complete(process, Outcome.OK);
  }

  /** The process's read returned {@code value}. */
  public HistoryBuilder okRead(long process, @Nullable Object value) {
    requireReading(process, true);
    complete(process, Outcome.OK);
    columns.value[latestRow] = comparable(value);
    return this;
  }

  /** The process's operation certainly did not happen. */
  public HistoryBuilder fail(long process) {
    return complete(process, Outcome.FAIL);
  }

  /** The process's operation may have happened, or may yet. */
  public HistoryBuilder info(long process) {
    return complete(process, Outcome.INFO);
  }

  /** Appends an event that is not an operation, such as a nemesis's. It takes up a position. */
  public HistoryBuilder note(String process, String f, @Nullable Object value) {
    requireOpen();
    notes.add(new Note(events++, OptionalLong.empty(), process, f, value));
    latestRow = NO_OPERATION;
    return this;
  }

  /** Sets the {@code :time} of the latest event. */
  public HistoryBuilder timeNanos(long nanos) {
    if (latestRow == NO_OPERATION && !notes.isEmpty()) {
      requireOpen();
      Note was = notes.remove(notes.size() - 1);
      OptionalLong time = OptionalLong.of(nanos);
      notes.add(new Note(was.position(), time, was.process(), was.f(), was.value()));
    } else if (columns.completion[latest()] == Columns.UNFINISHED) {
      columns.invokedNanos[latestRow] = nanos;
    } else {
      columns.completedNanos[latestRow] = nanos;
    }
    return this;
  }

  /** Sets the {@code :lt} of the latest event's operation. */
  public HistoryBuilder logicalTime(long began, long ended) {
    columns.logicalBegan[latest()] = began;
    columns.logicalEnded[latestRow] = ended;
    return this;
  }

  /** Sets the {@code :node} of the latest event's operation. */
  public HistoryBuilder node(String node) {
    columns.node[latest()] = node;
    return this;
  }

  /**
   * Sets the {@code :error} of the latest event's operation. As in a file, a failure with the error
   * {@code key-does-not-exist} or {@code mismatch} is evidence of what its register held.
   */
  public HistoryBuilder error(String error) {
    int row = latest();
    columns.error[row] = error;
    columns.refusal[row] =
        columns.outcome[row] == Outcome.FAIL ? Refusal.of(columns.function[row], error) : null;
    return this;
  }

  /** The history. Operations still running count as unknown. */
  public History build() {
    requireOpen();
    built = true;
    return new History(columns, notes, List.of());
  }

  private HistoryBuilder invoke(
      long process,
      Function f,
      @Nullable Object key,
      @Nullable Object expected,
      @Nullable Object value) {
    requireOpen();
    if (running.putIfAbsent(process, columns.size) != null) {
      throw new IllegalStateException("process " + process + " is already running an operation");
    }
    latestRow = columns.add(events++, process, f);
    columns.line[latestRow] = events;
    columns.key[latestRow] = comparable(key);
    columns.expected[latestRow] = comparable(expected);
    columns.value[latestRow] = comparable(value);
    return this;
  }

  private HistoryBuilder complete(long process, Outcome outcome) {
    requireOpen();
    Integer row = running.remove(process);
    if (row == null) {
      throw new IllegalStateException("process " + process + " has no operation to complete");
    }
    latestRow = row;
    columns.completion[row] = events++;
    columns.outcome[row] = outcome;
    return this;
  }

  private void requireReading(long process, boolean reading) {
    Integer row = running.get(process);
    if (row != null && (columns.function[row] == Function.READ) != reading) {
      throw new IllegalStateException(
          "process " + process + (reading ? " is not reading: use ok" : " is reading: use okRead"));
    }
  }

  private int latest() {
    requireOpen();
    if (latestRow == NO_OPERATION) {
      throw new IllegalStateException("the latest event is not an operation's");
    }
    return latestRow;
  }

  private void requireOpen() {
    if (built) {
      throw new IllegalStateException("the history is already built");
    }
  }

  private static @Nullable Object comparable(@Nullable Object value) {
    if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
      return ((Number) value).longValue();
    }
    if (value instanceof byte[] bytes) {
      return new Atom("0x" + HexFormat.of().formatHex(bytes));
    }
    return value instanceof BigInteger integer ? Numbers.narrow(integer) : value;
  }
}
