package seriatim.checker.reading;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Tagged;
import seriatim.checker.syntax.Words;

/**
 * What a failed operation reports having seen. Only errors that can mean nothing else count: a
 * conflict, or a version that changed, does not say that the value differed.
 */
public enum Refusal {
  /** The register was unwritten. */
  MISSING(
      20,
      "key-does-not-exist",
      Set.of("keydoesnotexist", "keynotexist", "keynotfound", "nosuchkey", "missingkey")),
  /** The register did not hold what the compare-and-set expected. */
  MISMATCH(
      22,
      "precondition-failed",
      Set.of(
          "preconditionfailed",
          "valuemismatch",
          "casmismatch",
          "comparefailed",
          "conditionfailed",
          "conditionalcheckfailed"));

  private static final List<String> NAMING_KEYS = List.of("code", "type", "name", "error");

  /** The error's name in a history that the checker writes. */
  public final String error;

  private final long maelstromCode;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of makes it.
  private final Set<String> names;

  Refusal(long maelstromCode, String error, Set<String> names) {
    this.maelstromCode = maelstromCode;
    this.error = error;
    this.names = names;
  }

  /** What a failure with this error saw, or null if it says nothing. A write sees nothing. */
  public static @Nullable Refusal of(Function function, @Nullable Object error) {
    Refusal refusal = function == Function.WRITE ? null : named(Tagged.bare(error));
    return refusal == MISMATCH && function != Function.CAS ? null : refusal;
  }

  private static @Nullable Refusal named(@Nullable Object error) {
    if (error instanceof List<?> parts) {
      return parts.isEmpty() ? null : named(parts.get(0));
    }
    if (error instanceof Map<?, ?> parts) {
      for (Map.Entry<?, ?> part : parts.entrySet()) {
        Refusal refusal =
            NAMING_KEYS.contains(Edn.text(part.getKey())) ? named(part.getValue()) : null;
        if (refusal != null) {
          return refusal;
        }
      }
      return null;
    }
    if (error instanceof Long code) {
      return code == MISSING.maelstromCode
          ? MISSING
          : code == MISMATCH.maelstromCode ? MISMATCH : null;
    }
    return error == null ? null : worded(Edn.text(error));
  }

  /** A name may have details after it, except for two that could then be about something else. */
  private static @Nullable Refusal worded(String text) {
    String whole = Words.folded(text);
    if (whole.equals("notfound") || whole.equals("mismatch")) {
      return whole.equals("mismatch") ? MISMATCH : MISSING;
    }
    int from = text.startsWith("[:") ? 2 : 0;
    int to = from;
    while (to < text.length() && ":;,.([\"\n".indexOf(text.charAt(to)) < 0) {
      to++;
    }
    String head = Words.folded(text.substring(from, to));
    return MISSING.names.contains(head) ? MISSING : MISMATCH.names.contains(head) ? MISMATCH : null;
  }
}
