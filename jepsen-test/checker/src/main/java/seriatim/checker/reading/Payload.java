package seriatim.checker.reading;

import java.util.List;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.Field;
import seriatim.checker.syntax.SyntaxException;
import seriatim.checker.syntax.Tagged;
import seriatim.checker.syntax.Words;
import seriatim.checker.syntax.Words.Verb;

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

  static SyntaxException unknownFunction(Event event) {
    Object f = event.get(Field.F);
    return new SyntaxException(
        event.line,
        f == null
            ? "the event has no :f" + orRenamed(Field.F)
            : "unknown :f " + Edn.brief(f) + "; expected :read, :write, :cas or :txn");
  }

  /** For a verb that is not a transaction's. */
  static Function functionOf(Verb verb) {
    return verb == Verb.READ ? Function.READ : verb == Verb.WRITE ? Function.WRITE : Function.CAS;
  }

  /** Ends a message about a field that is missing. */
  static String orRenamed(Field field) {
    return "; if it goes by another name, give that with --field " + field.id() + "=NAME";
  }

  /** Ends a message about a field that may not be what its name suggests. */
  static String orIgnored(Field field) {
    return "; if that field means something else, pass over it with --field "
        + field.id()
        + "=none";
  }

  /** An event names its register in its value, as {@code [k v]}, or in a {@code :key}. */
  static Payload of(Event event, Verb verb) {
    Payload payload = ofValue(event.get(Field.VALUE), verb, event.line);
    Object key = event.get(Field.KEY);
    if (key == null) {
      return payload;
    }
    if (payload.keyed && !key.equals(payload.key)) {
      throw new SyntaxException(
          event.line,
          "the :key "
              + Edn.brief(key)
              + " and the :value "
              + Edn.brief(event.get(Field.VALUE))
              + ", read as [key value], name different registers"
              + orIgnored(Field.KEY));
    }
    return new Payload(payload.function, true, key, payload.expected, payload.value);
  }

  private static Payload ofValue(@Nullable Object given, Verb verb, int line) {
    Object value = given instanceof Tagged tagged && isTuple(tagged.tag()) ? tagged.form() : given;
    if (verb == Verb.TXN
        || (value instanceof List<?> steps && !steps.isEmpty() && isStep(steps.get(0)))) {
      Payload step = ofTransaction(value, line);
      if (verb != Verb.TXN && functionOf(verb) != step.function) {
        throw new SyntaxException(line, "the :f does not match the step in " + Edn.brief(value));
      }
      return step;
    }
    List<?> pair = pair(value);
    if (verb != Verb.CAS) {
      Function function = functionOf(verb);
      return pair == null
          ? new Payload(function, false, null, null, value)
          : new Payload(function, true, pair.get(0), null, pair.get(1));
    }
    if (value instanceof List<?> flat && flat.size() == 3) {
      return new Payload(Function.CAS, true, flat.get(0), flat.get(1), flat.get(2));
    }
    if (pair == null) {
      throw new SyntaxException(
          line,
          "a :cas needs the value [old new], [key [old new]] or [key old new], not "
              + Edn.brief(value));
    }
    List<?> inner = pair(pair.get(1));
    return inner == null
        ? new Payload(Function.CAS, false, null, pair.get(0), pair.get(1))
        : new Payload(Function.CAS, true, pair.get(0), inner.get(0), inner.get(1));
  }

  /** Whether the tag is one that marks a pair of key and value. */
  private static boolean isTuple(String tag) {
    return Words.folded(tag).endsWith("tuple") || tag.endsWith("MapEntry");
  }

  private static boolean isStep(@Nullable Object item) {
    return item instanceof List<?> step && step.size() >= 3 && Words.verb(step.get(0)) != null;
  }

  static @Nullable List<?> pair(@Nullable Object value) {
    return value instanceof List<?> list && list.size() == 2 ? list : null;
  }

  private static Payload ofTransaction(@Nullable Object value, int line) {
    if (value instanceof List<?> steps && !steps.isEmpty()) {
      if (steps.size() > 1 && steps.get(0) instanceof List) {
        throw new SyntaxException(
            line,
            "a :txn of "
                + steps.size()
                + " operations; this checker takes one read or write at a time."
                + " For transactions use Elle");
      }
      List<?> step = steps.get(0) instanceof List<?> only ? only : steps;
      Verb verb = isStep(step) ? Words.verb(step.get(0)) : null;
      if (verb != null && verb != Verb.TXN && step.size() <= (verb == Verb.CAS ? 4 : 3)) {
        Payload payload = ofValue(step.subList(1, step.size()), verb, line);
        if (payload.keyed) {
          return payload;
        }
      }
    }
    throw new SyntaxException(
        line,
        "a :txn needs the value [[:r key value]] or [[:w key value]], not "
            + Edn.brief(value)
            + ". For other transactions use Elle");
  }
}
