package seriatim.harness.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import seriatim.harness.store.Json;

/** An object for the page's scripts. A null value is left out. */
final class PageData {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  PageData with(String name, @Nullable Object value) {
    if (value != null) {
      fields.put(name, value);
    }
    return this;
  }

  Map<String, Object> map() {
    return fields;
  }

  /** JSON that cannot end or comment out the script element around it. */
  String json() {
    return Json.line(fields).replace("<", "\\u003c");
  }

  /** How much of the page the value takes up. */
  static int bytes(Object value) {
    return new PageData().with("", value).json().getBytes(UTF_8).length;
  }

  /** The text, cut short with an ellipsis if it has more code points than this. */
  static String cut(String text, int length) {
    return text.length() <= length || text.codePointCount(0, text.length()) <= length
        ? text
        : text.substring(0, text.offsetByCodePoints(0, length)) + "…";
  }
}
