package seriatim.checker.reading;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Words;
import seriatim.checker.syntax.Words.EventType;

/** What one field says of how an operation went. A later one outweighs an earlier one. */
enum OutcomeSign {
  NOTHING,
  UNCLEAR,
  YES,
  FAILED,
  NO,
  UNKNOWN,
  MISMATCH,
  MISSING;

  private static final Set<String> FLAGS =
      Set.of("ok", "success", "succeeded", "swapped", "applied", "[applied]", "result");
  private static final Set<String> FAILURES =
      Set.of("refused", "rejected", "conflict", "aborted", "notapplied");

  /** Of a status or a result. */
  static OutcomeSign of(Function function, @Nullable Object content) {
    if (content == null || content.equals("")) {
      return NOTHING;
    }
    if (content instanceof Number) {
      return UNCLEAR;
    }
    if (Refusal.of(function, content) != null) {
      return ofError(function, content);
    }
    if (content instanceof Map<?, ?> parts) {
      return ofParts(function, parts);
    }
    String word = Words.folded(Edn.text(content));
    EventType type = Words.type(content);
    if (type == EventType.OK || word.equals("true")) {
      return YES;
    }
    if (type == EventType.FAIL || FAILURES.contains(word)) {
      return FAILED;
    }
    return type == EventType.INFO ? UNKNOWN : word.equals("false") ? NO : UNCLEAR;
  }

  /** Many errors come after the operation has taken effect, so only a refusal is certain. */
  static OutcomeSign ofError(Function function, @Nullable Object error) {
    if (error == null || error.equals("") || error.equals(false)) {
      return NOTHING;
    }
    Refusal refusal = Refusal.of(function, error);
    return refusal == null ? UNKNOWN : refusal == Refusal.MISSING ? MISSING : MISMATCH;
  }

  private static OutcomeSign ofParts(Function function, Map<?, ?> parts) {
    OutcomeSign all = parts.isEmpty() ? NOTHING : UNCLEAR;
    for (Map.Entry<?, ?> part : parts.entrySet()) {
      String name = Words.folded(Edn.text(part.getKey()));
      if (FLAGS.contains(name)) {
        all = all.and(of(function, part.getValue()));
      } else if (name.equals("error") || name.equals("err") || name.equals("unknown")) {
        all = all.and(ofError(function, part.getValue()));
      } else if (name.equals("status") || name.equals("outcome")) {
        // A good status may say only that the store answered.
        OutcomeSign status = of(function, part.getValue());
        all = status == YES && function == Function.CAS ? all : all.and(status);
      }
    }
    return all;
  }

  OutcomeSign and(OutcomeSign other) {
    return compareTo(other) >= 0 ? this : other;
  }

  boolean isRefusal() {
    return this == MISMATCH || this == MISSING;
  }
}
