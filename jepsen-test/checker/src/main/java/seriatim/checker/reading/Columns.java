package seriatim.checker.reading;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;

/** A history's operations in order of invocation, as one array for each field. */
public final class Columns {
  /** A time that the history does not give. */
  public static final long ABSENT = Long.MIN_VALUE;

  public static final int UNFINISHED = -1;

  private final BiFunction<Columns, Integer, Operation> view;

  public @Nullable Object initial;

  /** False for a file of one unnamed register. */
  public boolean keyed = true;

  public int size;
  public int[] id = {};
  public int[] completion = {};
  public int[] line = {};
  public long[] process = {};
  public Function[] function = {};
  public Outcome[] outcome = {};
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

  public List<Operation> operationsAt(int... rows) {
    return Arrays.stream(rows).mapToObj(this::operation).toList();
  }

  /** Appends an unfinished operation and returns its row. */
  public int add(int position, long processNumber, Function f) {
    if (size == id.length) {
      resize(Math.max(128, size + size / 2));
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

  /** Whether the operation did happen, or may have and would then have changed a register. */
  public boolean counts(int row) {
    return ok(row) || (outcome[row] == Outcome.INFO && function[row] != Function.READ);
  }

  /** What a read returned or a compare-and-set expected. */
  public @Nullable Object seen(int row) {
    return function[row] == Function.CAS ? expected[row] : value[row];
  }

  void resize(int capacity) {
    id = Arrays.copyOf(id, capacity);
    completion = Arrays.copyOf(completion, capacity);
    line = Arrays.copyOf(line, capacity);
    process = Arrays.copyOf(process, capacity);
    function = Arrays.copyOf(function, capacity);
    outcome = Arrays.copyOf(outcome, capacity);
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
