package seriatim.checker.syntax;

import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads events from lines of {@code process type f value error}: Jepsen's {@code history.txt}, or
 * its log, where each has a prefix and other messages come between them.
 */
final class TextReader {
  private static final boolean[] ENDS_LINE = ByteCursor.setOf("\r\n");
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;]*+m");
  private static final Pattern EVENT =
      Pattern.compile(
          "(?:^\\s*+(\\S++)|\\s(-?\\d++|:nemesis|:[\\w-]++(?=\\t)"
              + "|\\S++(?=[ \\t]++:\\w++[ \\t]++:(?:read|write|cas|txn|get|put|set)\\s)))"
              + "[ \\t]++(:invoke|:ok|:fail|:info)(?![^ \\t])[ \\t]*+(\\S*+)[ \\t]*+");

  /** What is left of a client's event when its type is damaged or cut off. */
  private static final Pattern REMNANT =
      Pattern.compile("\\s\\d++(?:\\t:|[ \\t]++:\\w++[ \\t]++:(?:read|write|cas|txn)\\b)");

  /** A line that is cut off too early to be a {@link #REMNANT}, or has a named process. */
  private static final Pattern STUMP = Pattern.compile("\\d++\\s*+$|\\d++\\t|\\S++\\t:");

  /** A line that has an event's shape, though its process, its type or their colons are damaged. */
  private static final Pattern DAMAGED =
      Pattern.compile(
          "(?:(?:\\S++\\s++)?:?(?:invoke|ok|fail|info)|\\d++\\s++\\S++|\\d++:\\w++)"
              + "\\s*+:?(?:read|write|cas|txn|get|put|set)\\s++\\S");

  /** A line that could be more of an error, or could be what is left of an event. */
  private static final Pattern SUSPECT = Pattern.compile("^\\d|:(?:read|write|cas|txn)\\b");

  private static final Pattern ANOTHER_EVENT =
      Pattern.compile("[ \\t]:(?:invoke|ok|fail|info)[ \\t]++:(?:read|write|cas|txn)\\b");

  /** A client's invocation as EDN, which a log's other messages do not start a line with. */
  private static final Pattern EDN_EVENT =
      Pattern.compile("\\{(?=.*:type :invoke)(?=.*:process \\d)");

  private final ByteCursor in;
  private final Event.Sink sink;
  private final Event event;
  private final Matcher matcher = EVENT.matcher("");
  private boolean anyEvent;
  private boolean anyClient;
  private boolean prefixed;
  private boolean warnedOfSuspect;

  /** Whether the latest event was a client's, and whether its error may go on to further lines. */
  private boolean afterClient;

  private boolean inError;

  TextReader(InputStream stream, Event event, Event.Sink sink) {
    this.event = event;
    this.in = new ByteCursor(stream);
    this.sink = sink;
  }

  void read() throws IOException {
    int firstSkipped = 0;
    String firstText = "";
    for (skipBlankLines(); in.peek() != ByteCursor.END; ) {
      int line = in.line;
      in.beginEvent();
      in.tokenLength = 0;
      in.collectUntil(ENDS_LINE);
      in.endEvent();
      String text = COLOUR.matcher(in.tokenText()).replaceAll("");
      boolean unterminated = in.peek() == ByteCursor.END;
      skipBlankLines();
      try {
        if (parse(text, line)) {
          if (!anyEvent && !prefixed && firstSkipped > 0) {
            sink.warn(
                "line " + firstSkipped + " and any others before the first event were skipped");
          }
          anyEvent = true;
          if (unterminated && event.get(Field.VALUE) instanceof Long && !event.has(Field.ERROR)) {
            sink.warn("line " + line + " has no line end, so its value may have been cut short");
          }
        } else {
          firstText = firstSkipped == 0 ? text : firstText;
          firstSkipped = firstSkipped == 0 ? line : firstSkipped;
          continue;
        }
      } catch (SyntaxException e) {
        if (e.cutShort() && in.peek() == ByteCursor.END) {
          sink.warn(LastLine.dropped(line));
          return;
        }
        throw e;
      }
      sink.accept(event);
    }
    if (!anyEvent && firstSkipped > 0) {
      throw new SyntaxException(
          firstSkipped,
          "no operations were found: this is not a history in EDN, JSON or Jepsen's text, or the"
              + " run never began. It begins "
              + Edn.brief(firstText));
    }
    if (prefixed && !anyClient) {
      throw new SyntaxException(0, "the log holds no operations of clients");
    }
  }

  private void skipBlankLines() throws IOException {
    while (in.peek() == ' ' || (in.peek() >= '\t' && in.peek() <= '\r')) {
      in.next();
    }
  }

  /** Fills in the event, or returns false for a line that is something else. */
  private boolean parse(String text, int line) throws IOException {
    if (text.startsWith(";") || text.startsWith("#")) {
      return false;
    }
    if (EDN_EVENT.matcher(text).lookingAt()) {
      throw new SyntaxException(
          line, "an event in EDN is among lines of text; use one form throughout");
    }
    boolean found = matcher.reset(text).find() && !":type".equals(matcher.group(1));
    if (found && inError && !prefixed && Words.verb(matcher.group(4)) == null) {
      found =
          matcher.group().contains("\t") || matcher.group().matches("(?s)(\\d++|:nemesis)\\s.*");
    }
    if (!found || text.indexOf(0) >= 0) {
      boolean expected = afterClient && !prefixed && (!inError || STUMP.matcher(text).lookingAt());
      boolean damaged = found || (anyEvent && !prefixed && DAMAGED.matcher(text).lookingAt());
      if (damaged || expected || REMNANT.matcher(" " + text).find()) {
        throw new SyntaxException(
            line, "expected process, type, f and value, but found " + Edn.brief(text), !damaged);
      }
      if (anyEvent && !prefixed && !warnedOfSuspect && SUSPECT.matcher(text).find()) {
        warnedOfSuspect = true;
        sink.warn(
            "line "
                + line
                + " and any like it were taken for more of the event above, and skipped");
      }
      return false;
    }
    prefixed |= matcher.group(1) == null;
    event.reset(line);
    String process = matcher.group(matcher.group(1) == null ? 2 : 1);
    boolean numbered = Character.isDigit(process.charAt(process.length() - 1));
    event.put(Field.PROCESS, numbered ? Numbers.parse(process, line) : new Atom(process));
    event.put(Field.TYPE, new Atom(matcher.group(3)));
    event.put(Field.F, new Atom(matcher.group(4)));
    String rest = text.substring(matcher.end());
    if (ANOTHER_EVENT.matcher(rest).find()) {
      throw runTogether(line);
    }
    boolean errorExpected = matcher.group(3).equals(":fail") || matcher.group(3).equals(":info");
    boolean known = Words.verb(matcher.group(4)) != null;
    afterClient =
        event.get(Field.PROCESS) instanceof Number
            ? known
                || !matcher.group(3).equals(":info")
                || (rest.isEmpty() && ":write :read :cas".contains(matcher.group(4)))
            : known && !Words.isNemesis(process);
    anyClient |= afterClient;
    if (afterClient) {
      valueAndError(rest, line, errorExpected);
    } else {
      event.put(Field.VALUE, valueOrText(rest));
    }
    inError = event.has(Field.ERROR) || (errorExpected && (!afterClient || text.endsWith("\t")));
    return true;
  }

  private void valueAndError(String text, int line, boolean errorExpected) throws IOException {
    if (text.length() < 3 && "nil".startsWith(text)) {
      throw new SyntaxException(line, "the event is cut off before its value", true);
    }
    ByteCursor rest = new ByteCursor(text, line);
    EdnParser parser = new EdnParser(rest, false);
    event.put(Field.VALUE, parser.form(2));
    if (parser.skipBlank() != ByteCursor.END) {
      rest.tokenLength = 0;
      rest.collectUntil(ENDS_LINE);
      if (rest.tokenText().contains("\t:")) {
        throw runTogether(line);
      }
      if (!errorExpected && !text.contains("\t" + rest.tokenText())) {
        throw new SyntaxException(
            line,
            Edn.brief(text)
                + " is more than one value; put a value with spaces or commas in quotes");
      }
      event.put(Field.ERROR, valueOrText(rest.tokenText().strip()));
      event.tail = Event.Tail.of(event.get(Field.ERROR));
    }
  }

  private static SyntaxException runTogether(int line) {
    return new SyntaxException(line, "two events have run together on this line");
  }

  private static @Nullable Object valueOrText(String text) {
    try {
      return Edn.parse(text);
    } catch (SyntaxException e) {
      return text;
    }
  }
}
