package seriatim.checker.syntax;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Converts single values to and from EDN text. Printed text holds no control characters. */
public final class Edn {
  private static final int BRIEF_LENGTH = 60;
  private static final Pattern KEYWORD = Pattern.compile("[a-z][a-z0-9?-]*");

  private Edn() {}

  /** The one form in {@code text}. */
  public static @Nullable Object parse(String text) {
    EdnParser parser = new EdnParser(new ByteCursor(text, 1), false);
    try {
      Object form = parser.form(1);
      if (parser.skipBlank() != ByteCursor.END) {
        throw parser.fault("more than one value");
      }
      return form;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String print(@Nullable Object value) {
    return print(value, false, new StringBuilder()).toString();
  }

  /** A map on one line, with keywords for keys and its values as {@link #print} gives them. */
  public static String line(Map<String, ?> map) {
    return printMap(map, true, ", ", false, new StringBuilder()).append('\n').toString();
  }

  /** A map of plain data, as {@link #append} takes it, with one entry on each line. */
  public static String document(Map<String, ?> map) {
    return printMap(map, true, ",\n ", true, new StringBuilder()).append('\n').toString();
  }

  /** Appends plain data as a run stores it: keys and enums as keywords, and sets as vectors. */
  public static void append(StringBuilder out, @Nullable Object data) {
    print(data, true, out);
  }

  /** Appends a keyword if the name makes one, and otherwise a string. */
  public static StringBuilder appendName(StringBuilder out, String name) {
    return KEYWORD.matcher(name).matches() ? out.append(':').append(name) : quote(name, true, out);
  }

  /** The value as EDN, cut to a length that suits a sentence. */
  public static String brief(@Nullable Object value) {
    String text = print(value);
    return text.codePointCount(0, text.length()) <= BRIEF_LENGTH
        ? text
        : text.substring(0, text.offsetByCodePoints(0, BRIEF_LENGTH - 3)) + "...";
  }

  /** A keyword's name, a string itself, or anything else as EDN. */
  public static String text(@Nullable Object value) {
    return value instanceof Atom atom ? atom.name() : value instanceof String s ? s : print(value);
  }

  /** The value with strings for atoms, lists for sets, and strings as the keys of maps. */
  public static @Nullable Object plain(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(text(key), plain(item)));
      return Collections.unmodifiableMap(copy);
    }
    if (value instanceof Collection<?> items) {
      List<@Nullable Object> copy = new ArrayList<>();
      items.forEach(item -> copy.add(plain(item)));
      return Collections.unmodifiableList(copy);
    }
    if (value instanceof Tagged tagged) {
      return plain(tagged.form());
    }
    return value instanceof Atom atom ? atom.name() : value;
  }

  /** Text that is the same for values that differ only in type, such as 6 and "6". */
  public static String untyped(@Nullable Object value) {
    String text = text(Tagged.bare(value));
    boolean numeric = !text.isEmpty() && text.length() < BRIEF_LENGTH && text.charAt(0) <= '9';
    return numeric ? text(Numbers.parse(text, 0)) : text.equals("null") ? "nil" : text;
  }

  /** Such as {@code the string "6"}. */
  public static String withType(@Nullable Object value) {
    String type = value instanceof Tagged ? "tagged value" : "value";
    if (value instanceof Atom atom) {
      type = atom.spelling().startsWith(":") ? "keyword" : "symbol";
    } else if (value instanceof String || value instanceof Number) {
      type = value instanceof String ? "string" : "number";
    }
    return "the " + type + " " + brief(value);
  }

  /** Replaces characters that a terminal would act on, or not show, by their escapes. */
  public static String visible(String text) {
    return escape(text, false, new StringBuilder()).toString();
  }

  private static StringBuilder print(@Nullable Object value, boolean data, StringBuilder out) {
    if (value == null || value instanceof Boolean || value instanceof Number) {
      return out.append(value == null ? "nil" : value);
    } else if (value instanceof String text) {
      return quote(text, data, out);
    } else if (value instanceof Tagged tagged) {
      return print(tagged.form(), data, out.append('#').append(visible(tagged.tag())).append(' '));
    } else if (value instanceof Map<?, ?> map) {
      return printMap(map, data, data ? ", " : " ", data, out);
    } else if (value instanceof Collection<?> items) {
      boolean set = !data && items instanceof Set;
      String gap = "";
      out.append(set ? "#{" : "[");
      for (Object item : items) {
        print(item, data, out.append(gap));
        gap = " ";
      }
      return out.append(set ? '}' : ']');
    } else if (data && value instanceof Enum<?> constant) {
      return appendName(out, constant.name().toLowerCase(Locale.ROOT));
    } else if (data) {
      throw new IllegalArgumentException("not data: " + value.getClass());
    }
    String text = value.toString();
    boolean bare = value instanceof Atom || text.matches(":[\\w./-]+"); // Clojure's own keywords
    return bare ? out.append(visible(text)) : quote(text, false, out);
  }

  private static StringBuilder printMap(
      Map<?, ?> map, boolean named, String between, boolean data, StringBuilder out) {
    String gap = "";
    out.append('{');
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (named) {
        appendName(out.append(gap), String.valueOf(entry.getKey()));
      } else {
        print(entry.getKey(), data, out.append(gap));
      }
      print(entry.getValue(), data, out.append(' '));
      gap = between;
    }
    return out.append('}');
  }

  private static StringBuilder quote(String text, boolean data, StringBuilder out) {
    String quoted = text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return escape(data ? quoted : quoted.replace("\t", "\\t"), data, out.append('"')).append('"');
  }

  private static StringBuilder escape(String text, boolean onlyControls, StringBuilder out) {
    for (int at = 0; at < text.length(); ) {
      int c = text.codePointAt(at);
      at += Character.charCount(c);
      if (Character.isISOControl(c) || (!onlyControls && isUnseen(c))) {
        for (char unit : Character.toChars(c)) {
          out.append("\\u").append(HexFormat.of().toHexDigits(unit));
        }
      } else {
        out.appendCodePoint(c);
      }
    }
    return out;
  }

  private static boolean isUnseen(int c) {
    int type = Character.getType(c);
    return type == Character.FORMAT || type == Character.SURROGATE || c == 0x2028 || c == 0x2029;
  }
}
