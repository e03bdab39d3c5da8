package seriatim.checker.reading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.search.Ints;

/** A history's operations in order of invocation, as one array for each field. */
public final class Columns implements Cloneable {
  /** A time that the history does not give. */
  public static final long ABSENT = Long.MIN_VALUE;

  public static final int UNFINISHED = -1;

  private final BiFunction<Columns, Integer, Operation> view;

  public @Nullable Object initial;

  /** Whether each register starts with some value of its own. */
  public boolean unknownInitial;

  /** Whether the file has one record for each operation, with its call and return times. */
  public boolean records;

  /** Whether the file seems to be several logs end to end, and the user has not said. */
  public boolean looksJoined;

  /** Once the events are in order of time: each invocation's position in the file. Else empty. */
  public int[] place = {};

  /**
   * Whether two processes each ended one operation and began the next at the same time. No order of
   * events can leave both pairs concurrent, so positions then say more than the times do.
   */
  public boolean tangled;

  /**
   * Whether some operation ended, by its times, before one that the file invokes earlier began.
   * Events that are stamped by one clock and logged a little late never do that.
   */
  public boolean timesGoBack;

  /** The lines that hold more than one event. */
  final BitSet crowdedLines = new BitSet();

  private final List<String> processNames = new ArrayList<>();

  /** False for a file of one unnamed register. */
  public boolean keyed = true;

  /** A guess at the final size, which spares a long history most of its copying. */
  volatile int expectedSize;

  public int size;
  public int[] id = {};
  public int[] completion = {};
  public int[] line = {};
  public long[] process = {};
  public Function[] function = {};
  public Outcome[] outcome = {};
  public @Nullable Refusal[] refusal = {};
  public @Nullable Object[] key = {};
  public @Nullable Object[] value = {};
  public @Nullable Object[] expected = {};
  public long[] invokedNanos = {};
  public long[] completedNanos = {};
  public long[] logicalBegan = {};
  public long[] logicalEnded = {};
  public @Nullable String[] node = {};
  public @Nullable String[] error = {};

  /** Takes the constructor of {@link Operation}, which is not public. */
  public Columns(BiFunction<Columns, Integer, Operation> view) {
    this.view = view;
  }

  public static OptionalLong optional(long time) {
    return time == ABSENT ? OptionalLong.empty() : OptionalLong.of(time);
  }

  public Operation operation(int row) {
    return view.apply(this, row);
  }

  /** The row of the operation with this id, or a negative number. */
  public int rowOf(int operationId) {
    return Arrays.binarySearch(id, 0, size, operationId);
  }

  public List<Operation> operationsAt(int... rows) {
    return Arrays.stream(rows).mapToObj(this::operation).toList();
  }

  /** Appends an unfinished operation and returns its row. */
  public int add(int position, long processNumber, Function f) {
    if (size == id.length) {
      resize((int) Math.max(Math.max(128, size + size / 2), Math.min(16L * size, expectedSize)));
    }
    id[size] = position;
    completion[size] = UNFINISHED;
    process[size] = processNumber;
    function[size] = f;
    outcome[size] = Outcome.INFO;
    invokedNanos[size] = completedNanos[size] = logicalBegan[size] = logicalEnded[size] = ABSENT;
    return size++;
  }

  public boolean ok(int row) {
    return outcome[row] == Outcome.OK;
  }

  /** Whether the operation is ok, or failed with a report of what it saw. */
  public boolean certain(int row) {
    return outcome[row] == Outcome.OK || refusal[row] != null;
  }

  /** Whether the operation changed its register, or may have. */
  public boolean stores(int row) {
    return function[row] != Function.READ && outcome[row] != Outcome.FAIL;
  }

  /** Whether the operation has a place in an order, or may have. */
  public boolean counts(int row) {
    return certain(row) || stores(row);
  }

  /** What a read returned or a compare-and-set expected; for a missing key, the initial value. */
  public @Nullable Object seen(int row) {
    if (refusal[row] == Refusal.MISSING) {
      return initial;
    }
    return function[row] == Function.CAS ? expected[row] : value[row];
  }

  public boolean hasRefusals() {
    for (int row = 0; row < size; row++) {
      if (refusal[row] != null) {
        return true;
      }
    }
    return false;
  }

  public boolean sorted() {
    return place.length > 0;
  }

  /** The invocation's position among the events of the file, from 0. */
  public int placeInFile(int row) {
    return sorted() ? place[row] : id[row];
  }

  /** Such as {@code line 12}, or where that holds several events, {@code event 3}. */
  public String where(int row) {
    return crowdedLines.get(line[row]) ? "event " + (placeInFile(row) + 1) : "line " + line[row];
  }

  /** Gives a process with a name a number, from the least that there is. */
  long addProcess(String name) {
    processNames.add(name);
    return Long.MIN_VALUE + processNames.size() - 1;
  }

  public boolean isNamed(long number) {
    return number < Long.MIN_VALUE + processNames.size();
  }

  public String processName(long number) {
    return isNamed(number)
        ? processNames.get((int) (number - Long.MIN_VALUE))
        : Long.toString(number);
  }

  /** A view of the same arrays, whose other fields can be set apart from these. */
  public Columns variant() {
    try {
      return (Columns) super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** All the rows in another order. */
  Columns pick(int[] rows) {
    Columns picked = variant();
    picked.place = Ints.pick(id, rows);
    picked.id = new int[size];
    picked.completion = new int[size];
    picked.line = Ints.pick(line, rows);
    picked.process = pick(process, rows);
    picked.function = pick(function, rows);
    picked.outcome = pick(outcome, rows);
    picked.refusal = pick(refusal, rows);
    picked.key = pick(key, rows);
    picked.value = pick(value, rows);
    picked.expected = pick(expected, rows);
    picked.invokedNanos = pick(invokedNanos, rows);
    picked.completedNanos = pick(completedNanos, rows);
    picked.logicalBegan = pick(logicalBegan, rows);
    picked.logicalEnded = pick(logicalEnded, rows);
    picked.node = pick(node, rows);
    picked.error = pick(error, rows);
    picked.looksJoined = false;
    picked.timesGoBack = false;
    return picked;
  }

  private static long[] pick(long[] column, int[] rows) {
    return Arrays.stream(rows).mapToLong(row -> column[row]).toArray();
  }

  private static <T extends @Nullable Object> T[] pick(T[] column, int[] rows) {
    T[] picked = column.clone();
    Arrays.setAll(picked, at -> column[rows[at]]);
    return picked;
  }

  void resize(int capacity) {
    id = Arrays.copyOf(id, capacity);
    completion = Arrays.copyOf(completion, capacity);
    line = Arrays.copyOf(line, capacity);
    process = Arrays.copyOf(process, capacity);
    function = Arrays.copyOf(function, capacity);
    outcome = Arrays.copyOf(outcome, capacity);
    refusal = Arrays.copyOf(refusal, capacity);
    key = Arrays.copyOf(key, capacity);
    value = Arrays.copyOf(value, capacity);
    expected = Arrays.copyOf(expected, capacity);
    invokedNanos = Arrays.copyOf(invokedNanos, capacity);
    completedNanos = Arrays.copyOf(completedNanos, capacity);
    logicalBegan = Arrays.copyOf(logicalBegan, capacity);
    logicalEnded = Arrays.copyOf(logicalEnded, capacity);
    node = Arrays.copyOf(node, capacity);
    error = Arrays.copyOf(error, capacity);
  }
}
