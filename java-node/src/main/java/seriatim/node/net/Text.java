package seriatim.node.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Locale;

/** Makes text of bytes from the network. */
final class Text {
  private static final int MAX_KEYWORD_BYTES = 64;

  private Text() {}

  /** Returns the start of a word in capitals, to compare with a command's or an option's name. */
  static String keyword(byte[] word) {
    return new String(word, 0, Math.min(word.length, MAX_KEYWORD_BYTES), US_ASCII)
        .toUpperCase(Locale.ROOT);
  }

  /**
   * Returns at most {@code limit} bytes as ASCII, escaped so that a log or an error can quote them.
   */
  static String printable(byte[] bytes, int limit) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < Math.min(bytes.length, limit); i++) {
      if (bytes[i] >= ' ' && bytes[i] <= '~') {
        text.append((char) bytes[i]);
      } else {
        text.append(String.format("\\x%02x", bytes[i]));
      }
    }
    return bytes.length > limit ? text + "..." : text.toString();
  }
}
