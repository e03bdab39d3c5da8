package seriatim.checker.syntax;

import static seriatim.checker.syntax.ByteCursor.END;

import java.io.IOException;
import java.io.InputStream;

/** Reads events from EDN: maps or vectors one after another, or inside a vector or list. */
final class EdnReader {
  private final ByteCursor in;
  private final EdnParser parser;
  private final Event.Sink sink;
  private final Event event;
  private final LastLine lastLine;
  private final PlainEvents plain;

  EdnReader(InputStream stream, Event event, Event.Sink sink) {
    this.event = event;
    this.lastLine = new LastLine(stream);
    this.in = new ByteCursor(lastLine);
    this.parser = new EdnParser(in, true);
    this.plain = new PlainEvents(in, event);
    this.sink = sink;
  }

  void read() throws IOException {
    int closer = END;
    while (true) {
      int c = parser.skipBlank();
      if (c == END) {
        if (closer != END) {
          sink.warn(LastLine.unclosed((char) closer));
        }
        return;
      }
      long offset = in.offset();
      if (c == closer) {
        in.next();
        closer = END;
      } else if (c == '[' || c == '(') {
        int line = in.line;
        int own = in.next() == '[' ? ']' : ')';
        int first = parser.skipBlank();
        if (closer == END && (first == END || "{[(#])".indexOf(first) >= 0)) {
          closer = own;
        } else if (!item(own, line, offset)) {
          return;
        }
      } else if (c == ']' || c == ')') {
        throw parser.fault("unexpected " + (char) c);
      } else if (!item(c, in.line, offset)) {
        return;
      }
    }
  }

  /**
   * Reads an event or a tag, given its first byte, or for a vector that is already open, its last.
   * Returns false if it was cut off.
   */
  private boolean item(int c, int line, long offset) throws IOException {
    boolean vector = c == ']' || c == ')';
    in.beginEvent();
    try {
      if (c == '{') {
        fields();
      } else if (vector) {
        event.reset(line);
        event.setAll(parser.rest(c, 1));
      } else if (c == '#') {
        skipTag();
      } else {
        String found = Edn.brief(parser.form(1));
        throw new SyntaxException(
            line, "expected an event such as {:type :invoke, ...} but found " + found);
      }
    } catch (SyntaxException e) {
      if (e.cutShort()) {
        sink.warn(lastLine.drop(line, offset));
        return false;
      }
      throw e.line() == line
          ? e
          : new SyntaxException(line, e.getMessage() + " (noticed on line " + e.line() + ")");
    }
    in.endEvent();
    if (c == '{' || vector) {
      lastLine.eventRead(line);
      sink.accept(event);
    }
    return true;
  }

  private void skipTag() throws IOException {
    in.next();
    if (in.peek() == '_') {
      in.next();
      parser.form(1);
    } else if (parser.tag().isEmpty() && in.peek() != END) {
      throw parser.fault("expected an event such as {:type :invoke, ...} but found #");
    } else if (parser.skipBlank() == END) {
      parser.form(1);
    }
  }

  private void fields() throws IOException {
    if (plain.read()) {
      return;
    }
    event.reset(in.line);
    in.next();
    while (parser.skipBlank() != '}') {
      Object key = parser.formOrDiscarded(2);
      if (key == EdnParser.DISCARDED) {
        continue;
      }
      if (parser.skipBlank() == '}') {
        throw parser.fault("the event's key " + Edn.brief(key) + " has no value");
      }
      event.set(key, parser.form(2));
    }
    in.next();
  }
}
