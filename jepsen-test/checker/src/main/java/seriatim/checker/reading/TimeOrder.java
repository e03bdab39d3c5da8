package seriatim.checker.reading;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import seriatim.checker.Note;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.search.IntList;
import seriatim.checker.search.Ints;
import seriatim.checker.syntax.SyntaxException;

/**
 * Puts a history's events in the order of their times. Equal times order nothing, so at one time
 * invocations go first, except where a process ends one operation and begins its next.
 */
public final class TimeOrder {
  private static final int OPENING = 0;
  private static final int TURNING = 1;
  private static final int CLOSING = 2;

  private final Columns from;
  private final int[] rows;

  /** By event: each of {@link #rows} has two, its invocation and completion, and notes follow. */
  private final long[] time;

  private final long[] tier;

  private TimeOrder(Columns from, int notes) {
    this.from = from;
    for (int row = 0; row < from.size; row++) {
      boolean ends = from.ok(row) || from.refusal[row] != null;
      if (from.invokedNanos[row] == Columns.ABSENT || (ends && ended(row) == Columns.ABSENT)) {
        throw fault(
            row, "has no time to order it by; if it has one, name it with --field time=NAME");
      }
      if (ends && ended(row) < from.invokedNanos[row]) {
        throw fault(row, "ends before it begins, by its times");
      }
    }
    long[] ends = new long[from.size];
    Arrays.setAll(ends, row -> from.ok(row) ? ended(row) : from.invokedNanos[row]);
    int[] all = Ints.upTo(from.size);
    rows = Ints.sortBy(from.records ? Ints.sortBy(all, ends) : all, from.invokedNanos);
    time = new long[2 * from.size + notes];
    tier = new long[time.length];
  }

  /** The same operations in order of time. The notes get their new positions too. */
  public static Columns sort(Columns columns, List<Note> notes) {
    return new TimeOrder(columns, notes.size()).sort(notes);
  }

  /**
   * Whether the file reads like logs put end to end: at some point, every process is new, and the
   * times go back.
   */
  static boolean looksJoined(Columns columns) {
    Map<Long, Integer> lastRows = new HashMap<>();
    long[] firstEnd = new long[columns.size + 1];
    firstEnd[columns.size] = Long.MAX_VALUE;
    for (int row = columns.size - 1; row >= 0; row--) {
      lastRows.putIfAbsent(columns.process[row], row);
      long ended = columns.completedNanos[row];
      firstEnd[row] = Math.min(firstEnd[row + 1], ended == Columns.ABSENT ? Long.MAX_VALUE : ended);
    }
    int reach = 0;
    long latestStart = Long.MIN_VALUE;
    for (int row = 0; row < columns.size; row++) {
      reach = Math.max(reach, lastRows.getOrDefault(columns.process[row], row));
      latestStart = Math.max(latestStart, columns.invokedNanos[row]);
      if (reach == row && firstEnd[row + 1] < latestStart) {
        return true;
      }
    }
    return false;
  }

  private Columns sort(List<Note> notes) {
    timeOperations();
    long latest = Long.MIN_VALUE + 1;
    for (int i = 0; i < notes.size(); i++) {
      latest = notes.get(i).timeNanos().orElse(latest);
      time[2 * rows.length + i] = latest;
    }
    int[] events = Ints.where(time.length, event -> time[event] != Columns.ABSENT);
    Ints.sortBy(Ints.sortBy(events, tier), time);
    IntList order = new IntList();
    int[] position = Ints.filled(time.length, Columns.UNFINISHED);
    boolean tangled = false;
    for (int at = 0; at < events.length; at++) {
      int event = events[at];
      position[event] = at;
      if (event < 2 * rows.length && event % 2 == 0) {
        order.add(event / 2);
      }
      tangled |= at > 0 && turnTogether(events[at - 1], event);
    }
    Columns sorted = from.pick(Ints.pick(rows, order.toArray()));
    for (int row = 0; row < sorted.size; row++) {
      sorted.id[row] = position[2 * order.get(row)];
      sorted.completion[row] = position[2 * order.get(row) + 1];
    }
    sorted.tangled = tangled;
    for (int i = 0; i < notes.size(); i++) {
      Note was = notes.get(i);
      int at = position[2 * rows.length + i];
      notes.set(i, new Note(at, was.timeNanos(), was.process(), was.f(), was.value()));
    }
    notes.sort(Comparator.comparingInt(Note::position));
    return sorted;
  }

  private void timeOperations() {
    Map<Long, Integer> latest = new HashMap<>();
    for (int i = 0; i < rows.length; i++) {
      int row = rows[i];
      long began = from.invokedNanos[row];
      time[2 * i] = began;
      time[2 * i + 1] = ended(row) < began ? Columns.ABSENT : ended(row);
      tier[2 * i] = OPENING;
      tier[2 * i + 1] = CLOSING;
      Integer previous = latest.put(from.process[row], i);
      long free = previous == null ? Columns.ABSENT : time[2 * previous + 1];
      if (previous != null && free > began && from.outcome[rows[previous]] != Outcome.INFO) {
        String other = from.where(rows[previous]);
        throw fault(row, "begins while its process's operation at " + other + " is still running");
      } else if (previous != null && free >= began) {
        time[2 * previous + 1] = began;
        tier[2 * previous + 1] = tier[2 * i] = TURNING;
      }
    }
  }

  private boolean turnTogether(int first, int second) {
    return tier[first] == TURNING
        && tier[second] == TURNING
        && time[first] == time[second]
        && from.process[rows[first / 2]] != from.process[rows[second / 2]];
  }

  private long ended(int row) {
    return from.completedNanos[row];
  }

  private SyntaxException fault(int row, String cause) {
    return new SyntaxException(from.line[row], "the operation at " + from.where(row) + " " + cause);
  }
}
