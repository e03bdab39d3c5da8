package seriatim.checker.syntax;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The words that files use for an event's function and type. */
public final class Words {
  /** What a client asks for. A transaction has its function in its value. */
  public enum Verb {
    READ,
    WRITE,
    CAS,
    TXN
  }

  /** What an event records. */
  public enum EventType {
    INVOKE,
    OK,
    FAIL,
    INFO,
    /** A completion whose other fields say how it went. */
    RETURN,
    NOTE
  }

  private static final Map<String, Enum<?>> MEANINGS = new HashMap<>();

  static {
    define(Verb.READ, "read r get");
    define(Verb.WRITE, "write w put set");
    define(Verb.CAS, "cas compareandset compareandswap");
    define(Verb.TXN, "txn");
    define(EventType.INVOKE, "invoke invocation call start begin request");
    define(EventType.OK, "ok success succeeded");
    define(EventType.FAIL, "fail failed failure");
    define(EventType.INFO, "info unknown indeterminate timeout timedout error pending");
    define(EventType.RETURN, "return response end complete completion");
    define(EventType.NOTE, "note log comment sleep");
  }

  private Words() {}

  public static @Nullable Verb verb(@Nullable Object word) {
    return meaning(word) instanceof Verb verb ? verb : null;
  }

  public static @Nullable EventType type(@Nullable Object word) {
    return meaning(word) instanceof EventType type ? type : null;
  }

  public static boolean isNemesis(@Nullable Object process) {
    return (process instanceof Atom || process instanceof String)
        && folded(Edn.text(process)).startsWith("nemesis");
  }

  /** A name in lower case, without the marks that part its words. */
  public static String folded(String name) {
    StringBuilder folded = new StringBuilder(name.length());
    for (int i = 0; i < name.length(); i++) {
      if (":-_? ".indexOf(name.charAt(i)) < 0) {
        folded.append(Character.toLowerCase(name.charAt(i)));
      }
    }
    return folded.toString();
  }

  static @Nullable Enum<?> meaning(@Nullable Object word) {
    String text = word instanceof Atom atom ? atom.spelling() : word instanceof String s ? s : null;
    Enum<?> meaning = MEANINGS.get(text);
    return meaning != null || text == null ? meaning : MEANINGS.get(folded(text));
  }

  private static void define(Enum<?> meaning, String words) {
    for (String word : words.split(" ", -1)) {
      MEANINGS.put(word, meaning);
      MEANINGS.put(":".concat(word).intern(), meaning);
    }
  }
}
