package seriatim.checker.syntax;

import static seriatim.checker.syntax.ByteCursor.END;

import java.io.IOException;
import java.io.InputStream;

/** Reads events from EDN: maps one after another, or inside a vector or list. */
final class EdnReader {
  private final ByteCursor in;
  private final EdnParser parser;
  private final Event.Sink sink;
  private final Event event = new Event();
  private final LastLine lastLine;

  EdnReader(InputStream stream, Event.Sink sink) {
    this.lastLine = new LastLine(stream);
    this.in = new ByteCursor(lastLine);
    this.parser = new EdnParser(in, true);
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
      if (c == closer) {
        in.next();
        closer = END;
      } else if (closer == END && (c == '[' || c == '(')) {
        closer = in.next() == '[' ? ']' : ')';
      } else if (!item(c)) {
        return;
      }
    }
  }

  /** Reads an event or a tag. Returns false if it was cut off. */
  private boolean item(int c) throws IOException {
    int line = in.line;
    in.beginEvent();
    try {
      if (c == '{') {
        fields();
      } else if (c == '#') {
        skipTag();
      } else {
        String found = Edn.brief(parser.form(1));
        throw new SyntaxException(
            line, "expected an event such as {:type :invoke, ...} but found " + found);
      }
    } catch (SyntaxException e) {
      if (e.cutShort()) {
        sink.warn(lastLine.drop(line));
        return false;
      }
      throw e.line() == line
          ? e
          : new SyntaxException(line, e.getMessage() + " (noticed on line " + e.line() + ")");
    }
    in.endEvent();
    if (c == '{') {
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
      Object value = parser.form(2);
      if (key instanceof Atom atom) {
        event.set(atom.spelling(), value);
      } else if (key instanceof String name) {
        event.set(name, value);
      }
    }
    in.next();
  }
}
