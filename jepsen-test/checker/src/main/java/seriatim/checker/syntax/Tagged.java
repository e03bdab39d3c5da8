package seriatim.checker.syntax;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An EDN form with a tag, such as {@code #uuid "..."}. The tag is part of the value. */
public record Tagged(String tag, @Nullable Object form) {
  /** The value that the tag and form stand for, in one spelling where there are several. */
  static @Nullable Object of(String tag, @Nullable Object form) {
    if (tag.startsWith(":") && form instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> expanded = new LinkedHashMap<>();
      map.forEach((key, value) -> expanded.put(inNamespace(tag, key), value));
      return expanded;
    }
    if (tag.equals("uuid") && form instanceof String text) {
      return new Tagged(tag, text.toLowerCase(Locale.ROOT));
    }
    return new Tagged(tag, form);
  }

  /** The value without its outer tags. */
  public static @Nullable Object bare(@Nullable Object value) {
    return value instanceof Tagged tagged ? bare(tagged.form) : value;
  }

  private static @Nullable Object inNamespace(String namespace, @Nullable Object key) {
    return key instanceof Atom atom && atom.spelling().startsWith(":") && !atom.name().contains("/")
        ? new Atom(namespace + "/" + atom.name())
        : key;
  }

  @Override
  public String toString() {
    return Edn.print(this);
  }
}
