package seriatim.checker.reading;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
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
  private static final List<String> DETAIL_KEYS =
      List.of("message", "text", "description", "reason");
  private static final List<String> MERE_ERRORS = List.of("nil", "error", "rpcerror");
  private static final Pattern NAMESPACE = Pattern.compile("^[\\w.-]++/(?=[\\w-]++$)");

  /** A name or an HTTP status which says that the store gave no answer about the register. */
  private static final Pattern TROUBLE =
      Pattern.compile("timeout|timedout|unavailable|indeterminate|^unknown$|leader|^5\\d\\d$");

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
    Refusal refusal =
        function == Function.WRITE || error == null ? null : named(Tagged.bare(error));
    return refusal == MISMATCH && function != Function.CAS ? null : refusal;
  }

  private static @Nullable Refusal named(@Nullable Object error) {
    if (error instanceof List<?> parts) {
      return parts.isEmpty() ? null : agreed(parts.subList(0, 1), parts.subList(1, parts.size()));
    }
    if (error instanceof Map<?, ?> parts) {
      List<@Nullable Object> labels = new ArrayList<>();
      List<@Nullable Object> details = new ArrayList<>();
      for (Map.Entry<?, ?> part : parts.entrySet()) {
        String key = Words.folded(Edn.text(part.getKey()));
        if (NAMING_KEYS.contains(key) && !MERE_ERRORS.contains(folded(part.getValue()))) {
          labels.add(part.getValue());
        } else if (DETAIL_KEYS.contains(key) && part.getValue() != null) {
          details.add(part.getValue());
        }
      }
      if (labels.isEmpty()) {
        return details.isEmpty() || spelledOut(details.get(0)) == null ? null : named(details);
      }
      return agreed(labels, details);
    }
    if (error instanceof Long code) {
      return code == MISSING.maelstromCode
          ? MISSING
          : code == MISMATCH.maelstromCode ? MISMATCH : null;
    }
    if (isVague(error)) {
      return folded(error).equals("mismatch") ? MISMATCH : MISSING;
    }
    return spelledOut(error);
  }

  /**
   * The refusal that an error's labels name. A full name counts unless another label is against it.
   * A code needs every label to agree, and a vague name needs the details to agree too.
   */
  private static @Nullable Refusal agreed(List<?> labels, List<?> details) {
    Refusal found = null;
    boolean unanimous = true;
    boolean full = false;
    boolean vague = true;
    for (Object label : labels) {
      Refusal refusal = named(label);
      if (refusal == null
          ? TROUBLE.matcher(folded(label)).find()
          : found != null && found != refusal) {
        return null;
      }
      found = refusal == null ? found : refusal;
      unanimous &= refusal != null;
      full |= refusal != null && !isVague(label) && !(label instanceof Long);
      vague &= isVague(label);
    }
    for (Object detail : details) {
      full |= found != null && spelledOut(detail) == found;
      unanimous &= vague ? named(detail) == found : !TROUBLE.matcher(folded(detail)).find();
    }
    return full || unanimous ? found : null;
  }

  /** With details or a namespace, these two names could be about something else. */
  private static boolean isVague(@Nullable Object name) {
    return folded(name).equals("notfound") || folded(name).equals("mismatch");
  }

  /** A full name may have a namespace before it, or details after it. */
  private static @Nullable Refusal spelledOut(@Nullable Object name) {
    String text = NAMESPACE.matcher(Edn.text(name)).replaceFirst("");
    int from = text.startsWith("[:") ? 2 : 0;
    int to = from;
    while (to < text.length() && ":;,.([\"\n".indexOf(text.charAt(to)) < 0) {
      to++;
    }
    String head = Words.folded(text.substring(from, to));
    return MISSING.names.contains(head) ? MISSING : MISMATCH.names.contains(head) ? MISMATCH : null;
  }

  private static String folded(@Nullable Object name) {
    return Words.folded(Edn.text(name));
  }
}
