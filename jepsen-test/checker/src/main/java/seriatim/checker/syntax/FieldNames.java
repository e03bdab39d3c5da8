package seriatim.checker.syntax;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Says which {@link Field} a name in one file stands for. Thread-safe. */
public final class FieldNames {
  private static final int MOST_REMEMBERED = 1 << 12;
  private static final Name UNUSED = new Name("", null, false);

  private final Map<Field, String> chosen;
  private final Map<String, Name> known = new ConcurrentHashMap<>();

  /** A {@code standard} name is Jepsen's or the user's. It outranks any other for its field. */
  record Name(String spelling, @Nullable Field field, boolean standard) {}

  /** A field that the user has named answers to no other name. */
  public FieldNames(Map<Field, String> chosen) {
    this.chosen = chosen;
  }

  Name of(String spelling) {
    Name name = known.get(spelling);
    if (name == null) {
      name = lookUp(spelling.startsWith(":") ? spelling.substring(1) : spelling);
      if (known.size() < MOST_REMEMBERED) {
        known.put(spelling, name);
      }
    }
    return name;
  }

  private Name lookUp(String name) {
    for (Field field : Field.values()) {
      boolean jepsens = field.compareTo(Field.ERROR) <= 0 && !chosen.containsValue(name);
      if (name.equals(chosen.getOrDefault(field, jepsens ? field.id() : null))) {
        return new Name(name, field, true);
      }
    }
    if (name.equals("index")) {
      return UNUSED; // Nearly every file has it, and the patterns take time to compile.
    }
    String folded = Words.folded(name);
    for (Field field : Field.values()) {
      if (!chosen.containsKey(field) && folded.matches(field.names)) {
        return new Name(name, field, false);
      }
    }
    return UNUSED;
  }
}
