package seriatim.harness.store;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import seriatim.harness.api.UsageException;

/** A map read from a stored run. A missing or ill-typed field is a {@link UsageException}. */
public final class Fields {
  private final String source;
  private final Map<?, ?> map;

  /** Errors name the map as {@code source}. */
  public Fields(String source, Map<?, ?> map) {
    this.source = source;
    this.map = map;
  }

  public List<String> names() {
    return map.keySet().stream().map(String::valueOf).toList();
  }

  public String string(String name) {
    return typed(name, String.class);
  }

  public Optional<String> optionalString(String name) {
    return map.get(name) == null ? Optional.empty() : Optional.of(string(name));
  }

  public long number(String name) {
    return typed(name, Number.class).longValue();
  }

  public long number(String name, long ifAbsent) {
    return map.get(name) == null ? ifAbsent : number(name);
  }

  public boolean flag(String name) {
    return typed(name, Boolean.class);
  }

  public boolean flag(String name, boolean ifAbsent) {
    return map.get(name) == null ? ifAbsent : flag(name);
  }

  /** The constant that the field names in lower case with dashes. */
  public <E extends Enum<E>> E constant(String name, Class<E> type) {
    String wanted = string(name).toUpperCase(Locale.ROOT).replace('-', '_');
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> constant.name().equals(wanted))
        .findAny()
        .orElseThrow(() -> bad(name));
  }

  public Fields fields(String name) {
    return new Fields(source, typed(name, Map.class));
  }

  /** Empty if the field is absent. */
  public List<?> list(String name) {
    return map.get(name) == null ? List.of() : typed(name, List.class);
  }

  /** Empty if the field is absent. */
  public List<String> strings(String name) {
    return list(name).stream().map(String::valueOf).toList();
  }

  /** The error for a field that cannot be used. */
  public UsageException bad(String name) {
    return new UsageException(source + " has no usable \"" + name + "\": found " + map.get(name));
  }

  private <T> T typed(String name, Class<T> type) {
    Object value = map.get(name);
    if (value == null || !type.isInstance(value)) {
      throw bad(name);
    }
    return type.cast(value);
  }
}
