package seriatim.checker.reading;

import java.util.List;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.SyntaxException;

/**
 * What an event's {@code :f} and {@code :value} say.
 *
 * @param keyed whether the value names a register
 */
record Payload(
    Function function,
    boolean keyed,
    @Nullable Object key,
    @Nullable Object expected,
    @Nullable Object value) {

  /** The event's function, or null for {@code :txn}, whose function is in its value. */
  static @Nullable Function functionOf(Event event) {
    if (event.f == null) {
      throw new SyntaxException(event.line, "the event has no :f");
    }
    return switch (Pairing.keyword(event.f)) {
      case ":read" -> Function.READ;
      case ":write" -> Function.WRITE;
      case ":cas" -> Function.CAS;
      case ":txn" -> null;
      default ->
          throw new SyntaxException(
              event.line,
              "unknown :f " + Edn.brief(event.f) + "; expected :read, :write, :cas or :txn");
    };
  }

  /** An event names its register in its value, as {@code [k v]}, or in a {@code :key}. */
  static Payload of(Event event) {
    Payload payload = ofValue(event);
    if (event.key == null) {
      return payload;
    }
    if (payload.keyed && !event.key.equals(payload.key)) {
      throw new SyntaxException(
          event.line,
          "the :key "
              + Edn.brief(event.key)
              + " and the :value "
              + Edn.brief(event.value)
              + ", read as [key value], name different registers");
    }
    return new Payload(payload.function, true, event.key, payload.expected, payload.value);
  }

  private static Payload ofValue(Event event) {
    Function function = functionOf(event);
    if (function == null) {
      return ofTransaction(event);
    }
    List<?> pair = pair(event.value);
    if (function != Function.CAS) {
      return pair == null
          ? new Payload(function, false, null, null, event.value)
          : new Payload(function, true, pair.get(0), null, pair.get(1));
    }
    if (pair == null) {
      throw new SyntaxException(
          event.line,
          "a :cas needs the value [old new] or [key [old new]], not " + Edn.brief(event.value));
    }
    List<?> inner = pair(pair.get(1));
    return inner == null
        ? new Payload(function, false, null, pair.get(0), pair.get(1))
        : new Payload(function, true, pair.get(0), inner.get(0), inner.get(1));
  }

  static @Nullable List<?> pair(@Nullable Object value) {
    return value instanceof List<?> list && list.size() == 2 ? list : null;
  }

  private static Payload ofTransaction(Event event) {
    if (event.value instanceof List<?> steps && !steps.isEmpty()) {
      if (steps.size() > 1 && steps.get(0) instanceof List) {
        throw new SyntaxException(
            event.line,
            "a :txn of "
                + steps.size()
                + " operations; this checker takes one read or write at a time."
                + " For transactions use Elle");
      }
      if (steps.get(0) instanceof List<?> step && step.size() == 3) {
        String f = Pairing.keyword(step.get(0));
        if (f.equals(":r") || f.equals(":read")) {
          return new Payload(Function.READ, true, step.get(1), null, step.get(2));
        }
        if (f.equals(":w") || f.equals(":write")) {
          return new Payload(Function.WRITE, true, step.get(1), null, step.get(2));
        }
      }
    }
    throw new SyntaxException(
        event.line,
        "a :txn needs the value [[:r key value]] or [[:w key value]], not "
            + Edn.brief(event.value)
            + ". For other transactions use Elle");
  }
}
