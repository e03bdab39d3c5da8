package seriatim.checker.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;
import static seriatim.checker.syntax.ByteCursor.END;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Parses EDN forms, and what Clojure's printer adds to EDN, into plain Java data. Vectors and lists
 * are both {@link List}s.
 */
final class EdnParser {
  private static final boolean[] ENDS_TOKEN = ByteCursor.setOf(" \t\r\n\f,()[]{}\";\0");
  private static final boolean[] ENDS_TEXT = ByteCursor.setOf("\"\\\r\n");
  private static final int CACHE_SLOTS = 512;
  private static final int LONGEST_CACHED = 40;

  /** Stands for a form after {@code #_}. */
  static final Object DISCARDED = new Object();

  private final ByteCursor in;
  private final byte[][] spellings;
  private final Atom[] atoms;

  EdnParser(ByteCursor in, boolean longInput) {
    this.in = in;
    spellings = new byte[longInput ? CACHE_SLOTS : 1][];
    atoms = new Atom[spellings.length];
  }

  /** Skips white space and comments, and returns the next byte without taking it. */
  int skipBlank() throws IOException {
    while (true) {
      int c = in.peek();
      if (c == ';') {
        while (c != '\n' && c != '\r' && c != END) {
          c = in.next();
        }
      } else if (c == ' ' || c == ',' || (c >= '\t' && c <= '\r')) {
        in.next();
      } else {
        return c;
      }
    }
  }

  /** The next form that is not discarded. */
  @Nullable Object form(int depth) throws IOException {
    Object form;
    do {
      form = formOrDiscarded(depth);
    } while (form == DISCARDED);
    return form;
  }

  @Nullable Object formOrDiscarded(int depth) throws IOException {
    if (depth > Limits.NESTING) {
      throw Limits.tooDeep(in.line);
    }
    int c = skipBlank();
    return switch (c) {
      case END -> throw cutShort();
      case '[' -> items(']', depth);
      case '(' -> items(')', depth);
      case '{' -> map(depth);
      case '"' -> string();
      case '#' -> dispatch(depth);
      case ']', ')', '}' -> throw fault("unexpected " + (char) c);
      case 0 -> throw fault("unexpected NUL byte; the file is damaged or is not text");
      default -> scalar();
    };
  }

  /** Reads the token after a {@code #}. */
  String tag() throws IOException {
    in.tokenLength = 0;
    in.collectUntil(ENDS_TOKEN);
    return in.tokenText();
  }

  SyntaxException fault(String cause) {
    return new SyntaxException(in.line, cause);
  }

  private SyntaxException cutShort() {
    return new SyntaxException(in.line, "the input ends in the middle of a form", true);
  }

  private List<@Nullable Object> items(char closer, int depth) throws IOException {
    in.next();
    return rest(closer, depth);
  }

  /** The items of a collection whose opening bracket is already taken. */
  List<@Nullable Object> rest(int closer, int depth) throws IOException {
    List<@Nullable Object> items = new ArrayList<>(2);
    while (skipBlank() != closer) {
      Object item = formOrDiscarded(depth + 1);
      if (item != DISCARDED) {
        items.add(item);
      }
    }
    in.next();
    return items;
  }

  private Map<@Nullable Object, @Nullable Object> map(int depth) throws IOException {
    List<@Nullable Object> items = items('}', depth);
    if (items.size() % 2 != 0) {
      throw fault("a map has a key without a value");
    }
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < items.size(); i += 2) {
      map.put(items.get(i), items.get(i + 1));
    }
    return map;
  }

  private @Nullable Object dispatch(int depth) throws IOException {
    in.next();
    return switch (in.peek()) {
      case '{' -> new LinkedHashSet<>(items('}', depth));
      case '_' -> {
        in.next();
        form(depth + 1);
        yield DISCARDED;
      }
      case '#', '\'' -> new Atom("#" + tag());
      case '<' -> unreadable();
      default -> Tagged.of(tag(), form(depth + 1));
    };
  }

  /** Older Clojure prints objects as {@code #<Class text>}. */
  private String unreadable() throws IOException {
    in.tokenLength = 0;
    int open = 0;
    do {
      int c = in.next();
      if (c == END) {
        throw cutShort();
      }
      if (c == '\n' || c == '\r') {
        break;
      }
      open += c == '<' ? 1 : c == '>' ? -1 : 0;
      in.collect(c);
    } while (open > 0);
    return in.tokenText();
  }

  private String string() throws IOException {
    in.next();
    StringBuilder escaped = null;
    while (true) {
      in.tokenLength = 0;
      in.collectUntil(ENDS_TEXT);
      String text = in.tokenText();
      int c = in.next();
      if (c == END) {
        throw cutShort();
      }
      if (c == '"') {
        return escaped == null ? text : escaped.append(text).toString();
      }
      escaped = (escaped == null ? new StringBuilder() : escaped).append(text);
      if (c == '\\') {
        escape(escaped);
      } else {
        escaped.append((char) c);
      }
    }
  }

  private void escape(StringBuilder text) throws IOException {
    int known = "\"\\/ntrbf".indexOf(in.peek());
    if (known >= 0) {
      in.next();
      text.append("\"\\/\n\t\r\b\f".charAt(known));
    } else if (in.peek() == 'u') {
      in.next();
      int code = 0;
      for (int i = 0; i < 4; i++) {
        int c = in.next();
        if (Character.digit(c, 16) < 0) {
          throw c == END ? cutShort() : fault("\\u in a string needs four hexadecimal digits");
        }
        code = code * 16 + Character.digit(c, 16);
      }
      text.append((char) code);
    } else {
      text.append('\\');
    }
  }

  private @Nullable Object scalar() throws IOException {
    in.tokenLength = 0;
    if (in.peek() == '\\') {
      in.collect(in.next());
      if (in.peek() != END) {
        in.collect(in.next());
      }
    }
    in.collectUntil(ENDS_TOKEN);
    byte[] token = in.token;
    int length = in.tokenLength;
    int sign = length > 1 && (token[0] == '-' || token[0] == '+') ? 1 : 0;
    if (token[sign] >= '0' && token[sign] <= '9') {
      return number(token, sign, length);
    }
    Atom atom = atom(token, length);
    if (token[0] == ':') {
      return atom;
    }
    return switch (atom.spelling()) {
      case "nil" -> null;
      case "true" -> true;
      case "false" -> false;
      default -> atom;
    };
  }

  private Object number(byte[] token, int sign, int length) {
    long number = 0;
    int at = sign;
    for (; at < length && at < 18 && token[at] >= '0' && token[at] <= '9'; at++) {
      number = number * 10 + (token[at] - '0');
    }
    if (at == length) {
      return token[0] == '-' ? -number : number;
    }
    return Numbers.parse(new String(token, 0, length, UTF_8), in.line);
  }

  private Atom atom(byte[] token, int length) {
    if (length > LONGEST_CACHED) {
      return new Atom(in.tokenText());
    }
    int hash = 0;
    for (int i = 0; i < length; i++) {
      hash = hash * 31 + token[i];
    }
    int slot = (hash ^ hash >>> 9) & (spellings.length - 1);
    byte[] known = spellings[slot];
    if (known == null || !Arrays.equals(known, 0, known.length, token, 0, length)) {
      spellings[slot] = Arrays.copyOf(token, length);
      atoms[slot] = new Atom(in.tokenText().intern());
    }
    return atoms[slot];
  }
}
