package seriatim.checker.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** A cursor over UTF-8 input that counts lines, with room to collect one token. */
final class ByteCursor {
  static final int END = -1;

  private final InputStream in;
  final byte[] buffer;
  private int at;
  private int limit;
  private int lastLineEnd;
  private long consumedBefore;
  private long eventBegan = -1;
  private int eventLine;
  private boolean afterReturn;
  int line = 1;

  byte[] token = new byte[64];
  int tokenLength;

  ByteCursor(InputStream in) {
    this.in = in;
    this.buffer = new byte[1 << 16];
  }

  ByteCursor(String text, int line) {
    this.in = InputStream.nullInputStream();
    this.buffer = text.getBytes(UTF_8);
    this.limit = buffer.length;
    this.line = line;
  }

  int peek() throws IOException {
    return at < limit || refill() ? buffer[at] & 0xff : END;
  }

  int next() throws IOException {
    int c = peek();
    if (c != END) {
      at++;
      if (c == '\r' || (c == '\n' && !afterReturn)) {
        line++;
      }
      afterReturn = c == '\r';
    }
    return c;
  }

  /** Where the cursor is in the buffer. */
  int position() {
    return at;
  }

  /** Where the cursor is in the whole input. */
  long offset() {
    return consumedBefore + at;
  }

  /** Moves on in the buffer, over bytes that hold no line end. */
  void skipTo(int position) {
    at = position;
    afterReturn = false;
  }

  /** Whether the buffer holds a line feed after the cursor. */
  boolean lineEndIsBuffered() {
    return at < lastLineEnd;
  }

  /** Applies the size limit from here until {@link #endEvent}. */
  void beginEvent() {
    eventBegan = offset();
    eventLine = line;
  }

  void endEvent() {
    eventBegan = -1;
  }

  void collect(int c) {
    if (tokenLength == token.length) {
      token = Arrays.copyOf(token, tokenLength * 2);
    }
    token[tokenLength++] = (byte) c;
  }

  /** Collects bytes up to the first that {@code stops} marks, which must include line ends. */
  void collectUntil(boolean[] stops) throws IOException {
    do {
      int from = at;
      int to = from;
      while (to < limit && !stops[buffer[to] & 0xff]) {
        to++;
      }
      if (tokenLength + to - from > token.length) {
        token = Arrays.copyOf(token, 2 * (tokenLength + to - from));
      }
      System.arraycopy(buffer, from, token, tokenLength, to - from);
      tokenLength += to - from;
      afterReturn &= to == from;
      at = to;
    } while (at == limit && refill());
  }

  /** The token as text. What is not UTF-8 is read as Latin-1, so that it stays distinct. */
  String tokenText() {
    String text = new String(token, 0, tokenLength, UTF_8);
    if (text.indexOf(0xFFFD) >= 0) {
      byte[] again = text.getBytes(UTF_8);
      if (!Arrays.equals(again, 0, again.length, token, 0, tokenLength)) {
        return new String(token, 0, tokenLength, ISO_8859_1);
      }
    }
    return text;
  }

  static boolean[] setOf(String characters) {
    boolean[] set = new boolean[256];
    for (int i = 0; i < characters.length(); i++) {
      set[characters.charAt(i)] = true;
    }
    return set;
  }

  private boolean refill() throws IOException {
    consumedBefore += limit;
    if (eventBegan >= 0 && consumedBefore - eventBegan > Limits.EVENT_BYTES) {
      throw Limits.tooLarge(eventLine);
    }
    at = 0;
    limit = Math.max(0, in.read(buffer));
    lastLineEnd = limit - 1;
    while (lastLineEnd > 0 && buffer[lastLineEnd] != '\n') {
      lastLineEnd--;
    }
    return limit > 0;
  }
}
