package seriatim.checker.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;
import java.util.zip.ZipException;

/** Recognises a history's form by its content, never by its name, and reads its events. */
public final class Formats {
  private static final int SNIFF_BYTES = 1 << 16;

  /** After any comments, an object's first key, or an array of a process and a type. */
  private static final String JSON =
      "(?:\\s++|(?://|#\\s).*+)*+(?:(?:\\[\\s*+)?\\{\\s*+\"[^\"]*+\"\\s*+:"
          + "|(?:\\[\\s*+){1,2}(?:(?:\"[^\"]*+\"|-?\\d++)\\s*+,\\s*+){2}\")";

  /** The start of a vector of a process and a type, in either order. */
  private static final String VECTOR =
      "(?s)(?:(?:\"[^\"]*+\"|[^\\s,\\]]++)[\\s,]++)?[:\"](?:invoke|ok|fail|info|call)\\b.*";

  private Formats() {}

  public static void read(InputStream raw, FieldNames names, Event.Sink intake) throws IOException {
    Conveyor sink = new Conveyor(intake);
    Event event = new Event(names);
    try (InputStream text = new BufferedInputStream(Decoding.toUtf8(raw, sink))) {
      text.mark(SNIFF_BYTES);
      String head = new String(text.readNBytes(SNIFF_BYTES), ISO_8859_1);
      text.reset();
      if (isJson(head)) {
        new JsonReader(text, event, sink).read();
      } else if (isEdn(head)) {
        new EdnReader(text, event, sink).read();
      } else {
        new TextReader(text, event, sink).read();
      }
    } catch (ZipException | EOFException e) {
      throw new SyntaxException(0, "the gzip data is damaged or cut short: " + e.getMessage());
    } finally {
      // A fault that this brings back lies earlier in the file than any that the parser met.
      sink.drain();
    }
  }

  private static boolean isJson(String head) {
    return !head.startsWith("{:") && Pattern.compile(JSON).matcher(head).lookingAt();
  }

  /** Whether, after comments and opening brackets, there is a map, a tag or an event's vector. */
  private static boolean isEdn(String head) {
    int at = skipBlank(head, 0);
    boolean listed = head.startsWith("[", at) || head.startsWith("(", at);
    at = listed ? skipBlank(head, at + 1) : at;
    if (at >= head.length() - 1) {
      return true;
    }
    return switch (head.charAt(at)) {
      case '{' -> true;
      case '#' -> head.charAt(at + 1) > ' ';
      case ']', ')', '[', '(' -> listed;
      default -> listed && head.substring(at).matches(VECTOR);
    };
  }

  private static int skipBlank(String text, int from) {
    boolean comment = false;
    for (int at = from; at < text.length(); at++) {
      char c = text.charAt(at);
      comment = c == ';' || (comment && c != '\n' && c != '\r');
      if (!comment && c != ',' && !Character.isWhitespace(c)) {
        return at;
      }
    }
    return text.length();
  }
}
