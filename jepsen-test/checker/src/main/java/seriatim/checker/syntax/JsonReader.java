package seriatim.checker.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads events from JSON: objects or arrays one after another, or inside an array. */
final class JsonReader {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Limits.EVENT_BYTES)
                  .maxNumberLength(Limits.NUMBER_DIGITS)
                  .build())
          .build();

  private final LastLine lastLine;
  private final JsonParser parser;
  private final Event.Sink sink;
  private final Event event;
  private boolean inEvent;
  private long eventOffset;

  JsonReader(InputStream in, Event event, Event.Sink sink) throws IOException {
    this.event = event;
    this.lastLine = new LastLine(in);
    this.parser = FACTORY.createParser(lastLine);
    this.sink = sink;
  }

  void read() throws IOException {
    try (parser) {
      try {
        events();
      } catch (StreamConstraintsException e) {
        throw String.valueOf(e.getMessage()).startsWith("Number")
            ? Limits.tooManyDigits(event.line)
            : Limits.tooLarge(event.line);
      } catch (JsonProcessingException e) {
        failed(e);
      }
    }
  }

  private void events() throws IOException {
    for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
      int line = parser.currentTokenLocation().getLineNr();
      if (token == JsonToken.START_OBJECT) {
        begin(line);
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
          String field = parser.currentName();
          parser.nextToken();
          event.set(field, value(2));
        }
        end();
      } else if (token.isScalarValue()
          && parser.getParsingContext().inArray()
          && parser.getParsingContext().getCurrentIndex() == 0) {
        begin(line);
        List<@Nullable Object> items = new ArrayList<>();
        do {
          items.add(value(2));
        } while (parser.nextToken() != JsonToken.END_ARRAY);
        event.setAll(items);
        end();
      } else if (token != JsonToken.END_ARRAY
          && !(token == JsonToken.START_ARRAY
              && parser.getParsingContext().getNestingDepth() <= 2)) {
        throw new SyntaxException(
            line,
            "expected an event such as {\"type\": \"invoke\", ...} but found "
                + Edn.brief(value(1)));
      }
    }
  }

  private void begin(int line) {
    event.reset(line);
    inEvent = true;
    eventOffset = parser.currentTokenLocation().getByteOffset();
  }

  private void end() {
    inEvent = false;
    lastLine.eventRead(event.line);
    sink.accept(event);
  }

  /** Forgives a fault that is only the end of the input, on the last line. */
  private void failed(JsonProcessingException e) throws IOException {
    int line = parser.currentLocation().getLineNr();
    long offset = parser.currentLocation().getByteOffset();
    if (!lastLine.endsBy(offset) || e.getOriginalMessage().startsWith("Unexpected close marker")) {
      int first = inEvent ? event.line : line;
      String cause = e.getOriginalMessage().replaceFirst("(?s)(, from `| \\((for|start) ).*", "");
      throw new SyntaxException(
          first, "bad JSON: " + cause + (line == first ? "" : " (noticed on line " + line + ")"));
    }
    if (inEvent) {
      sink.warn(lastLine.drop(event.line, eventOffset));
    } else if (parser.getParsingContext().inArray()) {
      sink.warn(LastLine.unclosed(']'));
    } else {
      throw new SyntaxException(line, "bad JSON after the last event");
    }
  }

  private @Nullable Object value(int depth) throws IOException {
    if (depth > Limits.NESTING) {
      throw Limits.tooDeep(event.line);
    }
    if (depth > 2 && parser.currentLocation().getByteOffset() - eventOffset > Limits.EVENT_BYTES) {
      throw Limits.tooLarge(event.line);
    }
    return switch (parser.currentToken()) {
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>(2);
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(depth + 1));
        }
        yield items;
      }
      case START_OBJECT -> {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
          String field = parser.currentName();
          parser.nextToken();
          map.put(field, value(depth + 1));
        }
        yield map;
      }
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? Numbers.narrow(parser.getBigIntegerValue())
              : Long.valueOf(parser.getLongValue());
      case VALUE_NUMBER_FLOAT -> Numbers.parse(parser.getText(), event.line);
      case VALUE_TRUE -> true;
      case VALUE_FALSE -> false;
      case VALUE_NULL -> null;
      default -> parser.getText();
    };
  }
}
