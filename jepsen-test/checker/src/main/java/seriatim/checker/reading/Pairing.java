package seriatim.checker.reading;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.search.IntList;
import seriatim.checker.syntax.Atom;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.Event.Tail;
import seriatim.checker.syntax.Field;
import seriatim.checker.syntax.SyntaxException;
import seriatim.checker.syntax.Words;
import seriatim.checker.syntax.Words.EventType;
import seriatim.checker.syntax.Words.Verb;

/** Pairs the events of clients into operations, and refuses events that do not fit together. */
final class Pairing {
  private static final int MOST_SHARED = 1 << 16;

  private final Columns columns;
  private final Set<Function> ignored;
  private final Times times;
  private final Outcomes outcomes;
  private final Map<Long, Call> running = new HashMap<>();
  private final Map<Object, Object> shared = new HashMap<>();

  /** Failed reads that report a missing key, but name no register. */
  private final IntList unkeyedRefusals = new IntList();

  private boolean sawInvocation;
  private boolean sawReadValue;
  boolean finished;

  // Each is the first line of its kind, or 0 if there has been none.
  int disorderLine;
  private int loneCompletionLine;
  private int keyedLine;
  private int unkeyedLine;
  private int oddClockLine;
  private int valuelessReadLine;

  /** The latest :time at which an operation began. */
  private long latestBeganNanos = Columns.ABSENT;

  /** A running operation, with its invocation's {@code :f} and {@code :key}. */
  private record Call(
      int row,
      Payload payload,
      @Nullable Object f,
      @Nullable Object keyField,
      long followsNanos,
      Tail tail) {}

  Pairing(Columns columns, Set<Function> ignored, Times times) {
    this.columns = columns;
    this.ignored = ignored;
    this.times = times;
    outcomes = new Outcomes(columns, ignored);
  }

  boolean isRunning(@Nullable Long process) {
    return running.containsKey(process);
  }

  /** Gives a completion that has no {@code :f} the one that its process invoked. */
  void inheritFunction(Event event, @Nullable Long process) {
    Call call = running.get(process);
    if (call != null && event.has(Field.TYPE)) {
      event.put(Field.F, call.f);
    }
  }

  /** Whether the event is a whole operation, with its call and return times. */
  boolean isRecord(Event event, @Nullable EventType type) {
    return event.has(Field.CALL) && !sawInvocation && type != EventType.INVOKE;
  }

  void accept(
      Event event, int position, long process, @Nullable EventType type, @Nullable Verb verb) {
    boolean record = isRecord(event, type);
    if (type == EventType.NOTE || (type == null && (!record || event.get(Field.TYPE) != null))) {
      throw new SyntaxException(
          event.line,
          event.get(Field.TYPE) == null
              ? "the event has no :type" + Payload.orRenamed(Field.TYPE)
              : "unknown :type "
                  + Edn.brief(event.get(Field.TYPE))
                  + "; expected :invoke, :ok, :fail or :info");
    }
    if (verb == null) {
      throw Payload.unknownFunction(event);
    }
    if (record != columns.records && columns.size > 0) {
      throw new SyntaxException(
          event.line,
          "some operations have a call time and others have none; use one form throughout");
    }
    columns.records = record;
    if (event.isForeign()) {
      Dialect.findValue(event, verb, record);
      if (verb == Verb.READ && type != EventType.INVOKE) {
        Dialect.heedFound(event, columns.initial);
      }
    }
    int row =
        type == EventType.INVOKE
            ? invoke(event, position, process, verb)
            : complete(event, position, process, type, verb);
    if (event.get(Field.NODE) != null) {
      columns.node[row] = (String) share(Edn.text(event.get(Field.NODE)));
    }
    if (event.get(Field.ERROR) != null) {
      columns.error[row] = (String) share(Edn.text(event.get(Field.ERROR)));
    }
  }

  void finish(List<String> warnings) {
    finished = true;
    outcomes.finish();
    if (valuelessReadLine > 0 && !sawReadValue) {
      throw new SyntaxException(
          valuelessReadLine,
          "this read has no :value, nor has any other, even nil" + Payload.orRenamed(Field.VALUE));
    }
    warnAt(valuelessReadLine, "an :ok read with no :value was taken to have read nil", warnings);
    warnAt(oddClockLine, "an :lt that is not two integers was ignored", warnings);
    columns.keyed = keyedLine > 0;
    if (columns.keyed && !unkeyedRefusals.isEmpty()) {
      throw new SyntaxException(
          columns.line[unkeyedRefusals.get(0)],
          "this read failed for a missing key, but does not say which; --ignore-failures passes over it");
    }
    if (columns.id.length - columns.size > columns.size / 8) {
      columns.resize(columns.size);
    }
    warnOfLookalikeKeys(warnings);
  }

  /** Such registers are checked apart, which could hide a stale read. */
  private void warnOfLookalikeKeys(List<String> warnings) {
    Class<?> kind = null;
    boolean mixed = false;
    for (Object key : columns.key) {
      mixed |= key != null && kind != null && key.getClass() != kind;
      kind = key == null ? kind : key.getClass();
    }
    Map<String, Object> byText = new HashMap<>();
    for (int row = 0; mixed && row < columns.size; row++) {
      Object key = columns.key[row];
      Object other = key == null ? null : byText.putIfAbsent(Edn.untyped(key), key);
      if (other != null && !other.equals(key)) {
        String both = Edn.withType(other) + " and " + Edn.withType(key);
        warnAt(
            columns.line[row], both + " differ only in type, and count as two registers", warnings);
        return;
      }
    }
  }

  private static void warnAt(int line, String warning, List<String> warnings) {
    if (line > 0) {
      warnings.add("line " + line + ": " + warning);
    }
  }

  private int invoke(Event event, int position, long process, Verb verb) {
    sawInvocation = true;
    requirePairs();
    Call call = begin(event, position, process, verb);
    Call earlier = running.put(process, call);
    if (earlier != null) {
      throw new SyntaxException(
          event.line,
          "process "
              + columns.processName(process)
              + " invokes an operation while the one from "
              + columns.where(earlier.row)
              + " is still running");
    }
    return call.row;
  }

  private void requirePairs() {
    if (sawInvocation && loneCompletionLine > 0) {
      throw new SyntaxException(
          loneCompletionLine, "this completion has no invocation by the same process before it");
    }
  }

  private Call begin(Event event, int position, long process, Verb verb) {
    Payload payload = Payload.of(event, verb);
    long time = times.of(event.get(columns.records ? Field.CALL : Field.TIME));
    int row = columns.add(position, process, payload.function());
    columns.line[row] = event.line;
    columns.invokedNanos[row] = time;
    columns.key[row] = share(payload.key());
    if (payload.function() != Function.READ) {
      if (!event.has(Field.VALUE)) {
        throw new SyntaxException(
            event.line, "the write has no :value" + Payload.orRenamed(Field.VALUE));
      }
      noteShape(payload, event.line);
      columns.expected[row] = payload.expected();
      columns.value[row] = payload.value();
    }
    Object key = event.has(Field.KEY) ? payload.key() : null;
    long follows = latestBeganNanos;
    latestBeganNanos = Math.max(follows, time);
    return new Call(row, payload, event.get(Field.F), key, follows, event.tail);
  }

  private int complete(
      Event event, int position, long process, @Nullable EventType type, Verb verb) {
    Call call = running.remove(process);
    if (call == null) {
      loneCompletionLine = loneCompletionLine == 0 ? event.line : loneCompletionLine;
      requirePairs();
      call = begin(event, position, process, verb);
    }
    int row = call.row;
    Function function = columns.function[row];
    if (verb != Verb.TXN && Payload.functionOf(verb) != function) {
      throw mismatch(event, row, "its :f is " + Edn.brief(event.get(Field.F)));
    }
    if (call.keyField != null && event.get(Field.KEY) == null) {
      event.put(Field.KEY, call.keyField);
    }
    Object end = event.get(columns.records ? Field.RETURN : Field.TIME);
    boolean returned = !columns.records || !Times.isNever(end);
    Outcome outcome = outcomes.of(event, type, verb, call.payload, returned);
    long time = returned ? times.of(end) : Columns.ABSENT;
    if (columns.records && time == Columns.ABSENT) {
      if (returned || showsAnEnd(event, type, call.payload, outcome)) {
        throw new SyntaxException(
            event.line,
            "the operation ended, but has no return time" + Payload.orRenamed(Field.RETURN));
      }
      boolean failed =
          type == EventType.FAIL || Words.type(event.get(Field.STATUS)) == EventType.FAIL;
      columns.outcome[row] = failed && outcome == Outcome.FAIL ? outcome : Outcome.INFO;
      return row;
    }
    if (outcome == Outcome.OK || repeatsAWrite(event, call, verb)) {
      confirm(event, call, verb);
    }
    if (outcome == Outcome.FAIL && !ignored.contains(function)) {
      noteRefusal(event, call, verb);
    }
    columns.completion[row] = position;
    columns.outcome[row] = outcome;
    columns.completedNanos[row] = time;
    if (disorderLine == 0 && time != Columns.ABSENT && time < call.followsNanos) {
      disorderLine = event.line;
    }
    List<?> lt = Payload.pair(event.get(Field.LT));
    if (lt != null && lt.get(0) instanceof Long began && lt.get(1) instanceof Long ended) {
      columns.logicalBegan[row] = Math.max(began, Columns.ABSENT + 1);
      columns.logicalEnded[row] = Math.max(ended, Columns.ABSENT + 1);
    } else if (event.get(Field.LT) != null && oddClockLine == 0) {
      oddClockLine = event.line;
    }
    return row;
  }

  /** Whether a record holds an answer, which an unknown outcome would lose. */
  private boolean showsAnEnd(Event event, @Nullable EventType type, Payload asked, Outcome said) {
    Function function = asked.function();
    if (said == Outcome.FAIL) {
      return !ignored.contains(function) && Refusal.of(function, event.get(Field.ERROR)) != null;
    }
    return said == Outcome.OK
        && (type == EventType.OK
            || event.get(Field.STATUS) != null
            || (function == Function.READ && !Dialect.isBlank(asked.value(), true)));
  }

  /** Older histories have a failure's error in place of its value. */
  private void noteRefusal(Event event, Call call, Verb verb) {
    Object error = event.get(Field.ERROR);
    Object value = event.get(Field.VALUE);
    Refusal refusal =
        Refusal.of(
            columns.function[call.row], error == null && value instanceof Atom ? value : error);
    columns.refusal[call.row] = refusal;
    if (refusal != null && verb == Verb.READ && !call.payload.keyed()) {
      Payload got = Payload.of(event, verb);
      columns.key[call.row] = share(got.key());
      if (!got.keyed()) {
        unkeyedRefusals.add(call.row);
      }
    }
  }

  /** The value of a completion that is not ok is often an error instead, such as :timed-out. */
  private static boolean repeatsAWrite(Event event, Call call, Verb verb) {
    if (verb != Verb.WRITE) {
      return false;
    }
    Payload got = Payload.of(event, verb);
    return got.keyed() == call.payload.keyed() && got.value() instanceof Number;
  }

  /** Takes a read's result, and checks that the completion is about what was invoked. */
  private void confirm(Event event, Call call, Verb verb) {
    Payload asked = call.payload;
    boolean read = asked.function() == Function.READ;
    if (!read && event.get(Field.VALUE) == null) {
      return;
    }
    Payload got = Payload.of(event, verb);
    boolean sameKey = got.keyed() == asked.keyed() && Objects.equals(got.key(), asked.key());
    boolean matches =
        read
            ? sameKey || !asked.keyed()
            : sameKey
                && Objects.equals(got.value(), asked.value())
                && Objects.equals(got.expected(), asked.expected());
    if (!matches || got.function() != asked.function()) {
      throw mismatch(event, call.row, "its :value is " + Edn.brief(event.get(Field.VALUE)));
    }
    if (read) {
      requireOneValue(event, call, got);
      sawReadValue |= event.has(Field.VALUE);
      if (!event.has(Field.VALUE) && valuelessReadLine == 0) {
        valuelessReadLine = event.line;
      }
      noteShape(got, event.line);
      columns.key[call.row] = asked.keyed() ? columns.key[call.row] : share(got.key());
      columns.value[call.row] = got.value();
    }
  }

  /**
   * Where fields have no names, {@code :x 9} could be a key and a value. It is a value and then a
   * time or an error only if the invocation has nil in the first place and agrees about the second.
   */
  private static void requireOneValue(Event event, Call call, Payload got) {
    if (event.tail != Tail.NONE
        && !got.keyed()
        && got.value() != null
        && (call.payload.value() != null
            || (event.tail != Tail.OTHER && event.tail != call.tail))) {
      throw new SyntaxException(
          event.line,
          Edn.brief(got.value())
              + " and what follows it could be a key and a value, or a value and a time or an error;"
              + " write a key and a value as [key value]");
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
        "the completion does not match its invocation on "
            + columns.where(row)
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
}
