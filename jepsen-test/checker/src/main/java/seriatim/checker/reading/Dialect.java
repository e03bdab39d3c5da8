package seriatim.checker.reading;

import static seriatim.checker.syntax.Field.F;
import static seriatim.checker.syntax.Field.FOUND;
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
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.SyntaxException;
import seriatim.checker.syntax.Words;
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
      if (Words.verb(event.get(F)) != Verb.CAS && event.get(RESULT) instanceof Map<?, ?> output) {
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
   * Gathers into the value what the event holds in other fields. A result that is left is at most a
   * remark on how the operation went.
   */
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
      event.remove(RESULT);
    } else if (value == null && event.has(INPUT)) {
      event.put(VALUE, event.get(INPUT));
    }
  }

  /** A read that says it found no key saw the initial value, whatever fills its own field. */
  static void heedFound(Event event, @Nullable Object initial) {
    if (!Boolean.FALSE.equals(event.get(FOUND))) {
      return;
    }
    List<?> pair = Payload.pair(event.get(VALUE));
    Object held = pair == null ? event.get(VALUE) : pair.get(1);
    if (!isBlank(held, true) && !Objects.equals(held, initial)) {
      throw new SyntaxException(
          event.line,
          "the read found no key, and yet has the value "
              + Edn.brief(held)
              + Payload.orIgnored(FOUND));
    }
    event.put(VALUE, pair == null ? initial : Arrays.asList(pair.get(0), initial));
  }

  private static void readValue(Event event, @Nullable Object value, boolean record) {
    Object input = event.get(INPUT);
    if (input != null && !event.has(KEY) && (record || !event.has(VALUE))) {
      event.put(KEY, input instanceof List<?> list && !list.isEmpty() ? list.get(0) : input);
    }
    Object result = event.get(RESULT);
    boolean remark =
        Words.type(result) != null || result instanceof Boolean || result instanceof Map;
    boolean same = event.has(VALUE) && Objects.equals(value, result);
    List<?> pair = Payload.pair(value);
    Object held = pair == null ? value : pair.get(1);
    if (!event.has(RESULT)
        || (remark && event.has(VALUE) && !same && !Objects.equals(held, result))) {
      return;
    }
    if (!same && isBlank(held, record)) {
      boolean keyed = pair != null && Payload.pair(result) == null;
      event.put(VALUE, pair != null && keyed ? Arrays.asList(pair.get(0), result) : result);
    } else if (!same && result != null && !result.equals(held)) {
      throw event.ambiguous(VALUE, "value or " + event.spelling(RESULT));
    }
    event.remove(RESULT);
  }

  /** Whether a field may just never have been filled in. */
  static boolean isBlank(@Nullable Object content, boolean record) {
    return content == null || (record && (content.equals("") || content.equals(0L)));
  }
}
