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

  private static final Pattern JSON =
      Pattern.compile("\\s*+(?:\\[\\s*+)?\\{\\s*+\"[^\"]*+\"\\s*+:");

  private Formats() {}

  public static void read(InputStream raw, Event.Sink sink) throws IOException {
    try (InputStream text = new BufferedInputStream(Decoding.toUtf8(raw, sink))) {
      text.mark(SNIFF_BYTES);
      String head = new String(text.readNBytes(SNIFF_BYTES), ISO_8859_1);
      text.reset();
      if (isEdn(head)) {
        new EdnReader(text, sink).read();
      } else if (JSON.matcher(head).lookingAt()) {
        new JsonReader(text, sink).read();
      } else {
        new TextReader(text, sink).read();
      }
    } catch (ZipException | EOFException e) {
      throw new SyntaxException(0, "the gzip data is damaged or cut short: " + e.getMessage());
    }
  }

  /** Whether, after comments and opening brackets, there is a map or tag that is not JSON's. */
  private static boolean isEdn(String head) {
    int at = skipBlank(head, 0);
    boolean listed = head.startsWith("[", at) || head.startsWith("(", at);
    at = listed ? skipBlank(head, at + 1) : at;
    if (at >= head.length() - 1) {
      return true;
    }
    return switch (head.charAt(at)) {
      case '{' -> !JSON.matcher(head).lookingAt();
      case '#' -> head.charAt(at + 1) > ' ';
      case ']', ')', '[' -> listed;
      default -> false;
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
