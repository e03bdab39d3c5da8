package seriatim.checker.reading;

import static seriatim.checker.syntax.Field.APPLIED;
import static seriatim.checker.syntax.Field.ERROR;
import static seriatim.checker.syntax.Field.RESULT;
import static seriatim.checker.syntax.Field.STATUS;
import static seriatim.checker.syntax.Field.VALUE;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.Field;
import seriatim.checker.syntax.SyntaxException;
import seriatim.checker.syntax.Words;
import seriatim.checker.syntax.Words.EventType;
import seriatim.checker.syntax.Words.Verb;

/** Decides how operations went, and refuses a completion that could mean two things. */
final class Outcomes {
  private final Columns columns;
  private final Set<Function> ignored;

  /** Results that were taken for remarks, by {@link #sortOf}, with the first line of each. */
  private final Map<Object, Integer> remarks = new HashMap<>();

  Outcomes(Columns columns, Set<Function> ignored) {
    this.columns = columns;
    this.ignored = ignored;
  }

  /**
   * A refusal that the event reports in another field becomes its error.
   *
   * @param returned false for a record that has no return time
   */
  Outcome of(Event event, @Nullable EventType type, Verb verb, Payload asked, boolean returned) {
    if (type == EventType.FAIL || type == EventType.INFO) {
      return type == EventType.FAIL ? Outcome.FAIL : Outcome.INFO;
    }
    if (type == EventType.OK && !event.isForeign()) {
      return Outcome.OK;
    }
    Outcome outcome =
        type != EventType.OK
            ? untyped(event, asked, returned)
            : asked.function() == Function.CAS ? okCas(event, asked) : Outcome.OK;
    if (asked.function() == Function.READ && returned && event.get(RESULT) != null) {
      doubtRead(event, verb, type, outcome);
    }
    return outcome;
  }

  /** Refuses the file if a result that was taken for a remark could be a value that it stores. */
  void finish() {
    for (int row = 0; !remarks.isEmpty() && row < columns.size; row++) {
      Object value = columns.value[row];
      Integer line = value == null ? null : remarks.get(sortOf(value));
      if (line != null && columns.function[row] != Function.READ) {
        throw valueOrRemark(line, ", as " + columns.where(row) + " stores " + Edn.brief(value));
      }
    }
  }

  /** Jepsen's operations may carry any other fields, so only one that denies the type counts. */
  private static Outcome okCas(Event event, Payload asked) {
    OutcomeSign all = OutcomeSign.NOTHING;
    for (Field field : List.of(RESULT, APPLIED, STATUS)) {
      for (Object content : event.candidates(field)) {
        if (field == RESULT
            && (echoes(content, asked.expected()) || echoes(content, asked.value()))) {
          continue;
        }
        OutcomeSign report = OutcomeSign.of(Function.CAS, content);
        boolean doubtful = report == OutcomeSign.UNKNOWN || Long.valueOf(0).equals(content);
        if (report == OutcomeSign.FAILED || (doubtful && field != STATUS)) {
          throw notUnderstood(event, field, content);
        }
        all = report == OutcomeSign.UNKNOWN ? all : all.and(report);
      }
    }
    return all == OutcomeSign.NO || all.isRefusal() ? refused(event, all) : Outcome.OK;
  }

  private Outcome untyped(Event event, Payload asked, boolean returned) {
    Function function = asked.function();
    OutcomeSign status = OutcomeSign.of(function, event.get(STATUS));
    if (status == OutcomeSign.UNCLEAR) {
      throw new SyntaxException(
          event.line,
          "unknown status " + Edn.brief(event.get(STATUS)) + "; expected ok, fail or info");
    }
    OutcomeSign applied = OutcomeSign.of(function, event.get(APPLIED));
    OutcomeSign result = result(event, asked, status);
    OutcomeSign error = OutcomeSign.ofError(function, event.get(ERROR));
    OutcomeSign all = status.and(applied).and(result).and(error);
    if (all.isRefusal()) {
      return error.isRefusal() ? Outcome.FAIL : refused(event, all);
    }
    if (all == OutcomeSign.UNKNOWN) {
      return Outcome.INFO;
    }
    if (status == OutcomeSign.FAILED || all == OutcomeSign.FAILED) {
      return Outcome.FAIL;
    }
    if (function == Function.CAS && (applied == OutcomeSign.NO || result == OutcomeSign.NO)) {
      return refused(event, OutcomeSign.NO);
    }
    if (all == OutcomeSign.NO) {
      if (returned && function != Function.WRITE && !ignored.contains(function)) {
        throw new SyntaxException(
            event.line,
            "a status of false with no error could mean that "
                + (function == Function.READ ? "the key was missing" : "the cas was refused")
                + ", or that the call failed; give the error, or use --ignore-failures");
      }
      return Outcome.FAIL;
    }
    boolean vouched =
        applied == OutcomeSign.YES || (function != Function.CAS && status == OutcomeSign.YES);
    if (returned && !vouched && result == OutcomeSign.UNCLEAR) {
      throw notUnderstood(event, RESULT, event.get(RESULT));
    }
    if (returned && function == Function.CAS && applied == OutcomeSign.UNCLEAR) {
      throw notUnderstood(event, APPLIED, event.get(APPLIED));
    }
    return Outcome.OK;
  }

  private OutcomeSign result(Event event, Payload asked, OutcomeSign status) {
    Object result = event.get(RESULT);
    Function function = asked.function();
    boolean word = Words.type(result) != null;
    if (result == null
        || (function == Function.READ && (!word || status != OutcomeSign.NOTHING))
        || (function == Function.WRITE
            && (echoes(result, asked.value()) || Dialect.isBlank(result, true)))) {
      return OutcomeSign.NOTHING;
    }
    OutcomeSign report = OutcomeSign.of(function, result);
    if (word && report != OutcomeSign.YES) {
      remarks.putIfAbsent(sortOf(result), event.line);
    }
    return report;
  }

  /** Where a read's value is blank, the result beside it may be what it really saw. */
  private void doubtRead(Event event, Verb verb, @Nullable EventType type, Outcome outcome) {
    Object result = event.get(RESULT);
    if (outcome != Outcome.OK
        || result == null
        || !Dialect.isBlank(Payload.of(event, verb).value(), columns.records)) {
      return;
    }
    boolean jepsens = type == EventType.OK && !columns.records && event.isStandard(VALUE);
    if (!jepsens && Words.type(result) == null) {
      throw valueOrRemark(event.line, "");
    }
    remarks.putIfAbsent(sortOf(result), event.line);
  }

  /** A word stands for itself, and a map or a boolean for all of its kind. */
  private static Object sortOf(Object content) {
    return content instanceof Map
        ? Map.class
        : content instanceof Boolean ? Boolean.class : content;
  }

  private static boolean echoes(@Nullable Object result, @Nullable Object value) {
    return result != null && !(result instanceof Boolean) && result.equals(value);
  }

  private static Outcome refused(Event event, OutcomeSign report) {
    event.put(ERROR, (report == OutcomeSign.MISSING ? Refusal.MISSING : Refusal.MISMATCH).error);
    return Outcome.FAIL;
  }

  private static SyntaxException valueOrRemark(int line, String why) {
    return new SyntaxException(
        line,
        "the result could be a value or say how the operation went"
            + why
            + "; say which with --field value=NAME or --field status=NAME, or pass over it with"
            + " --field result=none");
  }

  private static SyntaxException notUnderstood(Event event, Field field, @Nullable Object content) {
    return new SyntaxException(
        event.line,
        "cannot tell from the "
            + field.id()
            + " "
            + Edn.brief(content)
            + " whether the operation took effect; expected true or false"
            + Payload.orIgnored(field));
  }
}
