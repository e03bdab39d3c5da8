package seriatim.checker.reading;

import static seriatim.checker.syntax.Field.ERROR;
import static seriatim.checker.syntax.Field.F;
import static seriatim.checker.syntax.Field.INPUT;
import static seriatim.checker.syntax.Field.KEY;
import static seriatim.checker.syntax.Field.NEW;
import static seriatim.checker.syntax.Field.OLD;
import static seriatim.checker.syntax.Field.RESULT;
import static seriatim.checker.syntax.Field.STATUS;
import static seriatim.checker.syntax.Field.TYPE;
import static seriatim.checker.syntax.Field.VALUE;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.SyntaxException;
import seriatim.checker.syntax.Words;
import seriatim.checker.syntax.Words.EventType;
import seriatim.checker.syntax.Words.Verb;

/** Rewrites the events of other tools into Jepsen's type, f and value. */
final class Dialect {
  private Dialect() {}

  /** Finds the function where it is under {@code type}, or in a map of the call's input. */
  static void findFunction(Event event) {
    if (Words.verb(event.get(TYPE)) != null) {
      event.put(F, event.get(TYPE));
      event.remove(TYPE);
    } else if (event.get(INPUT) instanceof Map<?, ?> input) {
      event.remove(INPUT);
      input.forEach(event::set);
      if (event.get(RESULT) instanceof Map<?, ?> output) {
        event.remove(RESULT);
        output.forEach((key, item) -> setOutput(event, Words.folded(Edn.text(key)), item));
      }
    }
  }

  private static void setOutput(Event event, String name, @Nullable Object item) {
    if (name.equals("unknown") && Boolean.TRUE.equals(item)) {
      event.put(STATUS, name);
    } else {
      event.set(name.equals("value") ? "result" : name, item);
    }
  }

  /**
   * How a completion went whose type does not say. An error leaves the outcome unknown unless it is
   * a refusal, because many errors come after the operation has taken effect.
   */
  static Outcome outcome(Event event, Function function) {
    Object error = event.get(ERROR);
    boolean troubled = error != null && !error.equals("") && !error.equals(false);
    Object status = event.get(STATUS);
    Object result = event.get(RESULT);
    if (status == null && (function != Function.READ || event.has(VALUE))) {
      status =
          Words.type(result) != null || (function != Function.READ && result instanceof Boolean)
              ? result
              : null;
    }
    EventType said = Words.type(status);
    if (status != null && Refusal.of(function, status) != null && !(status instanceof Number)) {
      event.put(ERROR, status);
      return Outcome.FAIL;
    }
    if (status != null
        && !(status instanceof Boolean)
        && said != EventType.OK
        && said != EventType.FAIL
        && said != EventType.INFO) {
      throw new SyntaxException(
          event.line, "unknown status " + Edn.brief(status) + "; expected ok, fail or info");
    }
    if (troubled && Refusal.of(function, error) != null) {
      return Outcome.FAIL;
    }
    if (said == EventType.FAIL || said == EventType.INFO) {
      return said == EventType.FAIL ? Outcome.FAIL : Outcome.INFO;
    }
    if (troubled) {
      return Outcome.INFO;
    }
    if (function == Function.CAS && Boolean.FALSE.equals(result)) {
      event.put(ERROR, Refusal.MISMATCH.error);
      return Outcome.FAIL;
    }
    return Boolean.FALSE.equals(status) ? Outcome.FAIL : Outcome.OK;
  }

  /** Gathers into the value what the event holds in other fields. */
  static void findValue(Event event, Verb verb, boolean record) {
    Object value = event.get(VALUE);
    if (verb == Verb.READ) {
      readValue(event, value, record);
    } else if (verb == Verb.CAS && event.has(OLD) && !(value instanceof List)) {
      if (event.has(NEW) || event.has(VALUE)) {
        event.put(VALUE, Arrays.asList(event.get(OLD), event.has(NEW) ? event.get(NEW) : value));
      }
    } else if (verb == Verb.TXN && record && event.get(RESULT) instanceof List) {
      event.put(VALUE, event.get(RESULT));
    } else if (value == null && event.has(INPUT)) {
      event.put(VALUE, event.get(INPUT));
    }
  }

  private static void readValue(Event event, @Nullable Object value, boolean record) {
    Object input = event.get(INPUT);
    if (input != null && !event.has(KEY) && (record || !event.has(VALUE))) {
      event.put(KEY, input instanceof List<?> list && !list.isEmpty() ? list.get(0) : input);
    }
    Object result = event.get(RESULT);
    boolean remark =
        Words.type(result) != null || result instanceof Boolean || result instanceof Map;
    if (!event.has(RESULT) || Objects.equals(value, result) || (remark && event.has(VALUE))) {
      if (event.has(RESULT) && !event.has(VALUE)) {
        event.put(VALUE, result);
      }
      return;
    }
    List<?> pair = Payload.pair(value);
    Object held = pair == null ? value : pair.get(1);
    boolean blank = held == null || (record && (held.equals("") || held.equals(0L)));
    if (blank) {
      boolean keyed = pair != null && Payload.pair(result) == null;
      event.put(VALUE, pair != null && keyed ? Arrays.asList(pair.get(0), result) : result);
    } else if (result != null && !result.equals(held)) {
      throw event.ambiguous(VALUE, "value or " + event.spelling(RESULT));
    }
  }
}
