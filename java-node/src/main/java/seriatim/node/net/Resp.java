package seriatim.node.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** Writes replies. Where RESP2 and RESP3 differ, a method takes the version. */
final class Resp {
  private static final int CRLF = ('\r' << 8) | '\n';

  private Resp() {}

  static void status(ByteBuf out, String text) {
    line(out, '+', text);
  }

  /** Writes an error. A line break in {@code text} becomes a space, so it cannot end the reply. */
  static void error(ByteBuf out, String code, String text) {
    line(out, '-', code + " " + text.replace('\r', ' ').replace('\n', ' '));
  }

  static void integer(ByteBuf out, long number) {
    line(out, ':', Long.toString(number));
  }

  static void array(ByteBuf out, int length) {
    line(out, '*', Integer.toString(length));
  }

  /** Starts a map. The caller then writes each name and its value. */
  static void map(ByteBuf out, int version, int entries) {
    line(out, version == 2 ? '*' : '%', Integer.toString(version == 2 ? 2 * entries : entries));
  }

  static void bulkOrNil(ByteBuf out, int version, byte @Nullable [] value) {
    if (value != null) {
      bulk(out, value);
    } else if (version == 2) {
      line(out, '$', "-1");
    } else {
      line(out, '_', "");
    }
  }

  /** Writes text that is meant to be shown as it is. */
  static void verbatim(ByteBuf out, int version, String text) {
    blob(out, version == 2 ? '$' : '=', (version == 2 ? text : "txt:" + text).getBytes(US_ASCII));
  }

  static void bulk(ByteBuf out, byte[] value) {
    blob(out, '$', value);
  }

  static void bulk(ByteBuf out, String text) {
    bulk(out, text.getBytes(US_ASCII));
  }

  private static void blob(ByteBuf out, char type, byte[] bytes) {
    line(out, type, Integer.toString(bytes.length));
    out.ensureWritable(bytes.length + 64).writeBytes(bytes).writeShort(CRLF);
  }

  private static void line(ByteBuf out, char type, String text) {
    out.writeByte(type).writeCharSequence(text, US_ASCII);
    out.writeShort(CRLF);
  }
}
