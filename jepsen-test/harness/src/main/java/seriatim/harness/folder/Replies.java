package seriatim.harness.folder;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import seriatim.harness.api.Completion;
import seriatim.harness.store.Json;
import seriatim.harness.util.Quotes;

/** Reads a client's replies. */
final class Replies {
  /** What a client did against the contract. */
  static final class Breach extends Exception {
    private static final long serialVersionUID = 1;

    final String cure;

    Breach(String what, String cure) {
      super(what);
      this.cure = cure;
    }
  }

  private static final String ONLY_REPLIES =
      "It must print one line of JSON for each operation, such as {\"type\":\"ok\"}, and log only to standard error.";

  private Replies() {}

  /** The end of an operation whose function is {@code f}. */
  static Completion parse(String f, String line) throws Breach {
    Map<?, ?> reply = Json.object(line).orElseThrow(() -> notJson(line));
    String error = Quotes.brief(Objects.toString(reply.get("error"), "no reason given"));
    return switch (String.valueOf(reply.get("type"))) {
      case "ok" -> f.equals("read") ? read(reply, line) : Completion.written();
      // The checker knows many words for a refusal. Of a client's free text, none may be taken for
      // one.
      case "fail" ->
          Completion.fail(
              !f.equals("cas")
                      || List.of(Completion.MISMATCH, Completion.UNWRITTEN, Completion.TIMEOUT)
                          .contains(error)
                  ? error
                  : "failed: " + error);
      case "info" -> Completion.info(error);
      default ->
          throw new Breach(
              "the client's reply has no known type: " + Quotes.brief(line),
              "Its \"type\" must be \"ok\", \"fail\" or \"info\".");
    };
  }

  /** The breach of a client that printed all this for one operation. */
  static Breach flood(String text) {
    String first = text.lines().findFirst().orElse("");
    return Json.object(first).isEmpty() && !first.strip().equals("{")
        ? notJson(first)
        : new Breach(
            "the client printed more than one line for an operation: " + Quotes.brief(text),
            ONLY_REPLIES);
  }

  private static Completion read(Map<?, ?> reply, String line) throws Breach {
    Object value = reply.get("value");
    if (reply.containsKey("value")
        && (value == null
            || value instanceof String
            || value instanceof Integer
            || value instanceof Long)) {
      return Completion.read(value == null ? null : value.toString());
    }
    throw new Breach(
        "the client's reply to a read has no usable value: " + Quotes.brief(line),
        "Its \"value\" must be the text that was written, or null for an unwritten register.");
  }

  private static Breach notJson(String line) {
    return new Breach(
        "the client's reply is not JSON, or not an object: " + Quotes.brief(line), ONLY_REPLIES);
  }
}
