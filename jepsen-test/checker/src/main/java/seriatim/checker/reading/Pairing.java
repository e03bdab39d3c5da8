package seriatim.checker.reading;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Note;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.search.Budget;
import seriatim.checker.syntax.Atom;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.Limits;
import seriatim.checker.syntax.SyntaxException;

/** Pairs a file's events into operations, and refuses events that do not fit together. */
public final class Pairing implements Event.Sink {
  private static final int MOST_SHARED = 1 << 16;

  public final List<Note> notes = new ArrayList<>();
  public final List<String> warnings = new ArrayList<>();
  private final Budget budget;
  private final Columns columns;
  private final Map<Long, Call> running = new HashMap<>();
  private final Map<Object, Object> shared = new HashMap<>();
  private int events;
  private boolean sawInvocation;
  private boolean sawReadValue;

  // Each is the first line of its kind, or 0 if there has been none.
  private int loneCompletionLine;
  private int keyedLine;
  private int unkeyedLine;
  private int oddClockLine;
  private int namedClientLine;
  private int disorderLine;
  private int valuelessReadLine;

  /** The latest :time at which an operation that has completed began. */
  private long latestBeganNanos = Columns.ABSENT;

  /** A running operation, with its invocation's {@code :key} if it had one. */
  private record Call(int row, Payload payload, @Nullable Object keyField, long followsNanos) {}

  public Pairing(Columns columns, Budget budget) {
    this.columns = columns;
    this.budget = budget;
  }

  /** The spelling of a keyword, or of the keyword that a JSON string stands for. */
  static String keyword(@Nullable Object name) {
    String text = name instanceof Atom atom ? atom.spelling() : Edn.text(name);
    return text.startsWith(":") ? text : ":".concat(text);
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }

  @Override
  public void spend(int steps) {
    budget.spend(steps);
  }

  @Override
  public void accept(Event event) {
    if (events == Limits.EVENTS) {
      throw new SyntaxException(event.line, "more than the limit of " + events + " events");
    }
    if ((events & 0xffff) == 0xffff) {
      budget.phase("reading line " + event.line);
    }

    if (event.process instanceof Long process) {
      operationEvent(event, process);
    } else if (event.process == null) {
      throw new SyntaxException(event.line, "the event has no :process");
    } else if (event.process instanceof Number) {
      throw new SyntaxException(
          event.line, "the :process " + Edn.brief(event.process) + " is not a 64-bit integer");
    } else {
      note(event);
    }
    events++;
  }

  public void finish() {
    if (valuelessReadLine > 0 && !sawReadValue) {
      throw new SyntaxException(
          valuelessReadLine,
          "this read has no :value, nor has any other; a read's result goes there, even nil");
    }
    warnAt(valuelessReadLine, "an :ok read with no :value was taken to have read nil");
    warnAt(oddClockLine, "an :lt that is not two integers was ignored");
    warnAt(namedClientLine, "reads and writes are not checked when their :process is not a number");
    warnAt(
        disorderLine,
        "the events are not in order of :time. Real time, which only linearizability and staleness use, is taken from the order of the events");
    columns.resize(columns.size);
    columns.keyed = keyedLine > 0;
  }

  private void warnAt(int line, String warning) {
    if (line > 0) {
      warn("line " + line + ": " + warning);
    }
  }

  private void note(Event event) {
    String process = Edn.text(event.process);
    String f = event.f == null ? "" : Edn.text(event.f);
    if (namedClientLine == 0 && List.of("read", "write", "cas", "txn").contains(f)) {
      namedClientLine = event.line;
    }
    notes.add(new Note(events, Columns.optional(time(event)), process, f, Edn.plain(event.value)));
  }

  private void operationEvent(Event event, Long process) {
    if (event.type == null) {
      throw new SyntaxException(event.line, "the event has no :type");
    }
    int row =
        switch (keyword(event.type)) {
          case ":invoke" -> invoke(event, process);
          case ":ok" -> complete(event, process, Outcome.OK);
          case ":fail" -> complete(event, process, Outcome.FAIL);
          case ":info" -> complete(event, process, Outcome.INFO);
          default ->
              throw new SyntaxException(
                  event.line,
                  "unknown :type "
                      + Edn.brief(event.type)
                      + "; expected :invoke, :ok, :fail or :info");
        };
    if (sawInvocation && loneCompletionLine > 0) {
      throw new SyntaxException(
          loneCompletionLine, "this completion has no invocation by the same process before it");
    }
    if (event.node != null) {
      columns.node[row] = (String) share(Edn.text(event.node));
    }
    if (event.error != null) {
      columns.error[row] = (String) share(Edn.text(event.error));
    }
  }

  private int invoke(Event event, Long process) {
    sawInvocation = true;
    Call call = begin(event, process);
    Call earlier = running.put(process, call);
    if (earlier != null) {
      throw new SyntaxException(
          event.line,
          "process "
              + process
              + " invokes an operation while the one from line "
              + columns.line[earlier.row]
              + " is still running");
    }
    return call.row;
  }

  private Call begin(Event event, Long process) {
    Payload payload = Payload.of(event);
    int row = columns.add(events, process, payload.function());
    columns.line[row] = event.line;
    columns.invokedNanos[row] = time(event);
    columns.key[row] = share(payload.key());
    if (payload.function() != Function.READ) {
      if (!event.hasValue()) {
        throw new SyntaxException(event.line, "the write has no :value");
      }
      noteShape(payload, event.line);
      columns.expected[row] = payload.expected();
      columns.value[row] = payload.value();
    }
    return new Call(row, payload, event.key, latestBeganNanos);
  }

  private int complete(Event event, Long process, Outcome outcome) {
    Call call = running.remove(process);
    if (call == null) {
      loneCompletionLine = loneCompletionLine == 0 ? event.line : loneCompletionLine;
      if (sawInvocation) {
        return -1;
      }
      call = begin(event, process);
    }
    int row = call.row;
    Function function = Payload.functionOf(event);
    if (function != null && function != columns.function[row]) {
      throw mismatch(event, row, "its :f is " + Edn.brief(event.f));
    }
    event.key = event.key == null ? call.keyField : event.key;
    if (outcome == Outcome.OK || repeatsAWrite(event, call)) {
      confirm(event, call);
    }
    columns.completion[row] = events;
    columns.outcome[row] = outcome;
    columns.completedNanos[row] = time(event);
    latestBeganNanos = Math.max(latestBeganNanos, columns.invokedNanos[row]);
    if (disorderLine == 0 && time(event) != Columns.ABSENT && time(event) < call.followsNanos) {
      disorderLine = event.line;
    }
    List<?> lt = Payload.pair(event.lt);
    if (lt != null && lt.get(0) instanceof Long began && lt.get(1) instanceof Long ended) {
      columns.logicalBegan[row] = Math.max(began, Columns.ABSENT + 1);
      columns.logicalEnded[row] = Math.max(ended, Columns.ABSENT + 1);
    } else if (event.lt != null && oddClockLine == 0) {
      oddClockLine = event.line;
    }
    return row;
  }

  /** The value of a completion that is not ok is often an error instead, such as :timed-out. */
  private static boolean repeatsAWrite(Event event, Call call) {
    if (Payload.functionOf(event) != Function.WRITE) {
      return false;
    }
    Payload got = Payload.of(event);
    return got.keyed() == call.payload.keyed() && got.value() instanceof Number;
  }

  /** Takes a read's result, and checks that the completion is about what was invoked. */
  private void confirm(Event event, Call call) {
    Payload asked = call.payload;
    boolean read = asked.function() == Function.READ;
    if (!read && event.value == null) {
      return;
    }
    Payload got = Payload.of(event);
    boolean sameKey = got.keyed() == asked.keyed() && Objects.equals(got.key(), asked.key());
    boolean matches =
        read
            ? sameKey || !asked.keyed()
            : sameKey
                && Objects.equals(got.value(), asked.value())
                && Objects.equals(got.expected(), asked.expected());
    if (!matches || got.function() != asked.function()) {
      throw mismatch(event, call.row, "its :value is " + Edn.brief(event.value));
    }
    if (read) {
      sawReadValue |= event.hasValue();
      if (!event.hasValue() && valuelessReadLine == 0) {
        valuelessReadLine = event.line;
      }
      noteShape(got, event.line);
      columns.key[call.row] = asked.keyed() ? columns.key[call.row] : share(got.key());
      columns.value[call.row] = got.value();
    }
  }

  private void noteShape(Payload payload, int line) {
    if (payload.keyed() && keyedLine == 0) {
      keyedLine = line;
    } else if (!payload.keyed() && unkeyedLine == 0) {
      unkeyedLine = line;
    }
    if (keyedLine > 0 && unkeyedLine > 0) {
      throw new SyntaxException(
          line,
          "the :value on line "
              + keyedLine
              + " names a register, as [key value], but the one on line "
              + unkeyedLine
              + " does not; use one form throughout");
    }
  }

  private SyntaxException mismatch(Event event, int row, String difference) {
    return new SyntaxException(
        event.line,
        "the completion does not match its invocation on line "
            + columns.line[row]
            + ": "
            + difference);
  }

  /** One copy of each key, node and error, of which a long history has few. */
  private @Nullable Object share(@Nullable Object value) {
    if (value == null) {
      return null;
    }
    Object known = shared.get(value);
    if (known == null && shared.size() < MOST_SHARED) {
      shared.put(value, value);
    }
    return known == null ? value : known;
  }

  private static long time(Event event) {
    return event.time instanceof Long nanos ? nanos : Columns.ABSENT;
  }
}
