package seriatim.harness.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.UsageException;

/** Reads and writes JSON as the same plain data that results.edn holds. */
public final class Json {
  private static final JsonFactory FACTORY = new JsonFactory();

  private Json() {}

  /** An indented object. */
  public static String document(Map<String, ?> map) {
    return text(map, true) + "\n";
  }

  /** An object with no space between its parts. */
  public static String line(Map<String, ?> map) {
    return text(map, false);
  }

  private static String text(Map<String, ?> map, boolean indented) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(indented ? out.useDefaultPrettyPrinter() : out, map);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /**
   * Reads a file that holds one object.
   *
   * @throws UsageException if it holds anything else
   */
  public static Fields read(Path file) throws IOException {
    try (JsonParser in = FACTORY.createParser(Files.readAllBytes(file))) {
      if (in.nextToken() == JsonToken.START_OBJECT && value(in) instanceof Map<?, ?> map) {
        return new Fields(file.toString(), map);
      }
      throw new UsageException(file + " does not hold a JSON object");
    } catch (JsonProcessingException e) {
      throw new UsageException(file + " is damaged: " + e.getOriginalMessage());
    }
  }

  /** The object that a line holds, unless it holds anything else or more. */
  public static Optional<Map<?, ?>> object(String line) {
    try (JsonParser in = FACTORY.createParser(line)) {
      return in.nextToken() == JsonToken.START_OBJECT
              && value(in) instanceof Map<?, ?> map
              && in.nextToken() == null
          ? Optional.of(map)
          : Optional.empty();
    } catch (IOException notJson) {
      return Optional.empty();
    }
  }

  private static @Nullable Object value(JsonParser in) throws IOException {
    return switch (in.currentToken()) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
          in.nextToken();
          map.put(name, value(in));
        }
        yield map;
      }
      case START_ARRAY -> {
        List<@Nullable Object> list = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          list.add(value(in));
        }
        yield list;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> in.getNumberValue();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      case VALUE_NULL -> null;
      default -> in.getText();
    };
  }

  private static void write(JsonGenerator out, @Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName(String.valueOf(entry.getKey()));
        write(out, entry.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(out, item);
      }
      out.writeEndArray();
    } else if (value instanceof Enum<?> constant) {
      out.writeString(constant.name().toLowerCase(Locale.ROOT));
    } else {
      out.writeObject(value);
    }
  }
}
