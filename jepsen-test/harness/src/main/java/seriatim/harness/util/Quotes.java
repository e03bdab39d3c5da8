package seriatim.harness.util;

/** Puts what another program printed into a message. */
public final class Quotes {
  private static final int LENGTH_MAX = 200;

  private Quotes() {}

  /** The start of the text, on one line and safe for a terminal. */
  public static String brief(String text) {
    String whole = text.strip();
    String start = whole.length() > LENGTH_MAX ? whole.substring(0, LENGTH_MAX) + "..." : whole;
    return start.replace("\n", "\\n").replaceAll("\\p{Cc}", " ");
  }

  /** The end of a log, as a paragraph that follows a sentence. */
  public static String tail(String name, String text) {
    return text.isBlank()
        ? "\n" + name + " is empty."
        : "\n"
            + name
            + " ends:\n"
            + text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", " ").strip().indent(2).stripTrailing();
  }
}
