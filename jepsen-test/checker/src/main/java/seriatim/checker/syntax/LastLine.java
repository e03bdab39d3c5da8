package seriatim.checker.syntax;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Watches how a stream ends, to tell a last line that a crash cut off from damage further up. */
final class LastLine extends FilterInputStream {
  private long offset;

  /** Where the latest line end is, or -1. */
  private long lineEnd = -1;

  /** Where the latest byte that is not white space ends, and the last line end before it. */
  private long contentEnd;

  private long lineEndBeforeContent = -1;

  /** The last two bytes up to there. */
  private byte last;

  private byte beforeLast;
  private int wholeEventLine;

  LastLine(InputStream in) {
    super(in);
  }

  static String unclosed(char closer) {
    return "the list of events has no closing " + closer + "; the file may have been cut short";
  }

  static String dropped(int line) {
    return "line " + line + ", the last, is cut off and was dropped";
  }

  /** Takes note of a whole event that began on this line. */
  void eventRead(int firstLine) {
    wholeEventLine = firstLine;
  }

  /**
   * The warning for an event that began at this line and offset, and met the end of the input.
   *
   * @throws SyntaxException if more lines follow the one on which it began, or if it is one of
   *     several on a line that ends as a whole one does
   */
  String drop(int firstLine, long firstByte) {
    boolean endsWhole =
        last == '}' || ((beforeLast == '}' || beforeLast == ']') && (last == ']' || last == ')'));
    if (lineEndBeforeContent >= firstByte || (wholeEventLine == firstLine && endsWhole)) {
      throw new SyntaxException(
          firstLine, "the event that begins here is never closed: it is cut off or damaged");
    }
    return dropped(firstLine);
  }

  /** Whether nothing but white space follows this offset. It reads on to find out. */
  boolean endsBy(long place) throws IOException {
    byte[] scratch = new byte[1 << 12];
    while (contentEnd <= place) {
      if (read(scratch, 0, scratch.length) < 0) {
        return true;
      }
    }
    return false;
  }

  @Override
  public int read(byte[] buffer, int from, int length) throws IOException {
    int count = in.read(buffer, from, length);
    int end = from + Math.max(count, 0);
    int blank = end;
    while (blank > from && buffer[blank - 1] > 0 && buffer[blank - 1] <= ' ') {
      blank--;
    }
    if (blank > from) {
      pass(buffer, from, blank);
      beforeLast = blank - 1 > from ? buffer[blank - 2] : last;
      last = buffer[blank - 1];
      contentEnd = offset;
      lineEndBeforeContent = lineEnd;
    }
    pass(buffer, blank, end);
    return count;
  }

  private void pass(byte[] buffer, int from, int to) {
    int at = to - 1;
    while (at >= from && buffer[at] != '\n' && buffer[at] != '\r') {
      at--;
    }
    lineEnd = at < from ? lineEnd : offset + at - from;
    offset += to - from;
  }
}
