package seriatim.harness.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;
import seriatim.harness.api.UsageException;
import seriatim.harness.util.Quotes;

/**
 * A table of {@code system.toml}. A value that does not fit is a {@link UsageException} with its
 * line.
 */
record Section(Path file, TomlTable table) {
  static Section read(Path file) {
    byte[] bytes;
    try {
      bytes = Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UsageException("cannot read " + file + " (" + e + ")");
    }
    boolean wide = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe;
    String text = new String(bytes, wide ? StandardCharsets.UTF_16 : UTF_8);
    TomlParseResult result = Toml.parse(text.replaceFirst("^\\x{FEFF}", ""));
    if (result.hasErrors()) {
      TomlParseError error = result.errors().get(0);
      int line = error.position().line();
      throw new UsageException(
          "%s, line %s: this is not TOML (%s). Text goes in straight quotes, and a list in brackets:\n  %s"
              .formatted(
                  file,
                  line,
                  Quotes.brief(String.valueOf(error.getMessage())),
                  Quotes.brief(text.lines().skip(line - 1L).findFirst().orElse(""))));
    }
    return new Section(file, result);
  }

  /** In the file's order. */
  List<String> keys() {
    return table.keySet().stream().sorted(Comparator.comparingInt(this::line)).toList();
  }

  boolean has(String key) {
    return get(key) != null;
  }

  @Nullable Object get(String key) {
    return table.get(List.of(key));
  }

  void allowOnly(List<String> known) {
    for (String key : keys()) {
      if (!known.contains(key)) {
        throw bad(key, "is an unknown key. Choose from: " + String.join(", ", known) + ".");
      }
    }
  }

  /** The example is a whole line of TOML. */
  void require(String key, String example) {
    if (has(key)) {
      return;
    }
    for (String name : keys()) {
      if (get(name) instanceof TomlTable inner && inner.contains(List.of(key))) {
        throw new Section(file, inner)
            .bad(
                key,
                "is missing from the top: here it belongs to ["
                    + name
                    + "]. Move it above the first table.");
      }
    }
    throw new UsageException(
        file + ": the key `" + key + "` is missing. Add a line such as: " + example);
  }

  Optional<String> choice(String key, List<String> choices) {
    Object value = get(key);
    if (value != null && !(value instanceof String word && choices.contains(word))) {
      throw bad(
          key,
          "must be \""
              + String.join("\" or \"", choices)
              + "\", not "
              + Quotes.brief(value instanceof String ? "\"" + value + "\"" : "this")
              + ".");
    }
    return Optional.ofNullable((String) value);
  }

  Optional<List<String>> words(String key, String example) {
    Object value = get(key);
    if (value == null) {
      return Optional.empty();
    }
    if (value instanceof TomlArray array
        && array.toList().stream().allMatch(String.class::isInstance)) {
      return Optional.of(array.toList().stream().map(String::valueOf).toList());
    }
    throw bad(key, "must be a list of words, each in quotes, such as " + example + ".");
  }

  /** A list of words that is not empty. */
  Optional<List<String>> command(String key) {
    String example = "[\"./program\", \"argument\"]";
    Optional<List<String>> words = words(key, example);
    if (words.isPresent() && (words.get().isEmpty() || words.get().get(0).isBlank())) {
      throw bad(key, "must name a program, as in " + example + ".");
    }
    return words;
  }

  boolean flag(String key) {
    Object value = get(key);
    if (value != null && !(value instanceof Boolean)) {
      throw bad(key, "must be true or false, with no quotes.");
    }
    return Objects.equals(value, true);
  }

  OptionalInt port(String key) {
    Object value = get(key);
    if (value instanceof Long port && port >= 1 && port <= 65_535) {
      return OptionalInt.of(port.intValue());
    }
    if (value != null) {
      throw bad(key, "must be a number from 1 to 65535, with no quotes.");
    }
    return OptionalInt.empty();
  }

  Optional<Duration> seconds(String key) {
    Object value = get(key);
    if (value instanceof Number number
        && number.doubleValue() >= 0.001
        && number.doubleValue() <= 86_400) {
      return Optional.of(Duration.ofNanos((long) (number.doubleValue() * 1e9)));
    }
    if (value != null) {
      throw bad(key, "must be a number of seconds, from 0.001 to a day.");
    }
    return Optional.empty();
  }

  /** Empty if it is absent. */
  Section section(String key) {
    Object value = get(key);
    if (value != null && !(value instanceof TomlTable)) {
      throw bad(key, "must be a table, which begins with a line in brackets.");
    }
    return new Section(file, value == null ? Toml.parse("") : (TomlTable) value);
  }

  /** The error for a key that is there. */
  UsageException bad(String key, String problem) {
    return new UsageException(
        "%s, line %s: `%s` %s".formatted(file, line(key), Quotes.brief(key), problem));
  }

  private int line(String key) {
    TomlPosition position = table.inputPositionOf(List.of(key));
    return position == null ? 1 : position.line();
  }
}
