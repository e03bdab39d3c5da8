package seriatim.checker.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A short cut for the EDN that nearly all histories consist of: a map on one line, of keywords,
 * integers, nil, short ASCII strings and vectors of those. It reads straight from the buffer, and
 * leaves anything else to {@link EdnParser}.
 */
final class PlainEvents {
  private static final int SLOT_BITS = 10;
  private static final int SLOTS = 1 << SLOT_BITS;

  /** So many ASCII characters fit in a long, at seven bits each. */
  private static final int LONGEST_PACKED = 9;

  private static final int LONGEST_WORD = 40;
  private static final int MOST_DIGITS = 18;
  private static final int DEEPEST = 2;
  private static final Object NOT_PLAIN = new Object();
  private static final boolean[] IN_KEYWORD =
      ByteCursor.setOf(
          "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_?!./:*+<>=");
  private static final boolean[] ENDS_VALUE = ByteCursor.setOf(" ,]}");

  private final ByteCursor in;
  private final byte[] bytes;
  private final Event event;

  /** The keywords and strings met lately, by hash: each one's spelling, value and field. */
  private final byte[][] spellings = new byte[SLOTS][0];

  private final long[] packings = new long[SLOTS];
  private final Object[] words = new Object[SLOTS];
  private final FieldNames.@Nullable Name[] names = new FieldNames.Name[SLOTS];
  private int at;

  PlainEvents(ByteCursor in, Event event) {
    this.in = in;
    this.bytes = in.buffer;
    this.event = event;
  }

  /** Reads the map at the cursor into the event, or takes nothing and returns false. */
  boolean read() {
    // No scan below passes a line end, so none needs to look out for the end of the buffer.
    if (!in.lineEndIsBuffered()) {
      return false;
    }
    event.reset(in.line);
    at = in.position() + 1;
    for (int c = skipBlank(); c != '}'; c = skipBlank()) {
      int slot = c == ':' ? keyword() : -1;
      if (slot < 0) {
        return false;
      }
      FieldNames.Name name = names[slot];
      if (name == null) {
        name = names[slot] = event.names.of(words[slot].toString());
      }
      Object value = value(skipBlank(), 0);
      if (value == NOT_PLAIN) {
        return false;
      }
      event.set(name, value);
    }
    in.skipTo(at + 1);
    return true;
  }

  private int skipBlank() {
    int place = at;
    int c = bytes[place];
    while (c == ' ' || c == ',') {
      c = bytes[++place];
    }
    at = place;
    return c;
  }

  private @Nullable Object value(int c, int depth) {
    if (c >= '0' && c <= '9') {
      return number();
    }
    if (c == ':' || c == '"') {
      int slot = c == ':' ? keyword() : string();
      return slot < 0 ? NOT_PLAIN : words[slot];
    }
    if (c == 'n' && bytes[at + 1] == 'i' && bytes[at + 2] == 'l' && endsValue(at + 3)) {
      at += 3;
      return null;
    }
    return c == '[' && depth < DEEPEST ? vector(depth) : NOT_PLAIN;
  }

  private Object vector(int depth) {
    at++;
    List<@Nullable Object> items = new ArrayList<>(2);
    for (int c = skipBlank(); c != ']'; c = skipBlank()) {
      Object item = value(c, depth + 1);
      if (item == NOT_PLAIN) {
        return NOT_PLAIN;
      }
      items.add(item);
    }
    at++;
    return items;
  }

  private Object number() {
    byte[] text = bytes;
    int from = at;
    int place = from;
    long number = 0;
    for (int digit = text[place] - '0'; digit >= 0 && digit <= 9; digit = text[++place] - '0') {
      number = number * 10 + digit;
    }
    at = place;
    return place - from <= MOST_DIGITS && endsValue(place) ? (Object) number : NOT_PLAIN;
  }

  /** The slot of the keyword at the cursor, or -1. */
  private int keyword() {
    byte[] text = bytes;
    boolean[] inKeyword = IN_KEYWORD;
    int place = at;
    long packed = 0;
    for (int c = text[place]; inKeyword[c & 0xff]; c = text[++place]) {
      packed = packed << 7 | c;
    }
    return endsValue(place) ? slot(place, packed) : -1;
  }

  /** The slot of the string at the cursor, or -1. */
  private int string() {
    int place = at + 1;
    long packed = '"';
    for (int c = bytes[place]; c != '"'; c = bytes[++place]) {
      if (c < ' ' || c == '\\') {
        return -1;
      }
      packed = packed << 7 | c;
    }
    return slot(place + 1, packed);
  }

  /** {@code packed} holds the word's last characters, which are all of a short one. */
  private int slot(int to, long packed) {
    byte[] text = bytes;
    int from = at;
    int length = to - from;
    int slot = (int) ((packed * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - SLOT_BITS));
    byte[] known = spellings[slot];
    at = to;
    if (packings[slot] == packed
        && known.length == length
        && (length <= LONGEST_PACKED || Arrays.equals(known, 0, length, text, from, to))) {
      return slot;
    }
    if (length > LONGEST_WORD) {
      return -1;
    }
    spellings[slot] = Arrays.copyOfRange(text, from, to);
    packings[slot] = packed;
    names[slot] = null;
    words[slot] =
        text[from] == '"'
            ? new String(text, from + 1, length - 2, ISO_8859_1)
            : new Atom(new String(text, from, length, ISO_8859_1).intern());
    return slot;
  }

  private boolean endsValue(int place) {
    return ENDS_VALUE[bytes[place] & 0xff];
  }
}
