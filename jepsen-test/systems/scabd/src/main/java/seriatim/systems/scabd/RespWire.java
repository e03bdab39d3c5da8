package seriatim.systems.scabd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.Socket;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/**
 * A RESP connection that shares no code with the node. Bytes are held as strings of one character
 * each, and a reply is kept as it came, so that it can be compared whole.
 */
public final class RespWire implements Closeable {
  public static final String OK = "+OK\r\n";
  public static final String NIL = "$-1\r\n";

  private static final Pattern LINE =
      Pattern.compile("([-+][^\r\n]*|:-?[0-9]{1,19}|\\$-1|_|[$*%=][0-9]{1,7})\r\n");
  private static final int QUOTED_MAX = 120;

  private final Socket socket;
  private final InputStream in;

  /** Talks over a socket that is connected already. */
  public RespWire(Socket socket) throws IOException {
    this.socket = socket;
    this.in = new BufferedInputStream(socket.getInputStream());
    socket.setTcpNoDelay(true);
  }

  /** Connects. No later read waits longer than {@code timeout}. */
  public static RespWire to(InetSocketAddress address, Duration timeout) throws IOException {
    Socket socket = new Socket();
    try {
      int timeoutMs = (int) Math.max(1, timeout.toMillis());
      socket.connect(new InetSocketAddress(address.getHostString(), address.getPort()), timeoutMs);
      socket.setSoTimeout(timeoutMs);
      return new RespWire(socket);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  public static String text(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  public static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  public static String bulk(String word) {
    return "$" + word.length() + "\r\n" + word + "\r\n";
  }

  public static String command(String... words) {
    StringBuilder command = new StringBuilder("*" + words.length + "\r\n");
    for (String word : words) {
      command.append(bulk(word));
    }
    return command.toString();
  }

  /** The fields of a reply to {@code INFO}. */
  public static Map<String, String> fields(String reply) {
    Map<String, String> fields = new HashMap<>();
    reply
        .lines()
        .map(line -> line.split(":", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> fields.put(pair[0], pair[1]));
    return fields;
  }

  /** The start of some bytes, fit to print. */
  public static String quote(String bytes) {
    StringBuilder text = new StringBuilder("'");
    bytes
        .chars()
        .limit(QUOTED_MAX)
        .forEach(
            c ->
                text.append(c >= ' ' && c <= '~' ? Character.toString(c) : "\\x%02x".formatted(c)));
    return text + (bytes.length() > QUOTED_MAX ? "...' (" + bytes.length() + " bytes)" : "'");
  }

  public void send(String bytes) throws IOException {
    socket.getOutputStream().write(bytes(bytes));
  }

  /** Sends in at most {@code count} pieces, most of them tiny, with a pause after each. */
  public void sendInPieces(String bytes, int count, SplittableRandom random) throws IOException {
    int at = 0;
    for (int piece = 1; piece < count && at < bytes.length(); piece++) {
      int left = bytes.length() - at;
      int length =
          switch (random.nextInt(8)) {
            case 0 -> 1 + random.nextInt(left);
            case 1 -> Math.max(1, left - random.nextInt(1, 4));
            default -> Math.min(left, random.nextInt(1, 6));
          };
      send(bytes.substring(at, at + length));
      at += length;
      LockSupport.parkNanos(200_000);
    }
    send(bytes.substring(at));
  }

  /** Closes the way out, and leaves the way in open. */
  public void finishSending() throws IOException {
    socket.shutdownOutput();
  }

  public String call(String... words) throws IOException {
    send(command(words));
    return read();
  }

  /**
   * Reads one whole reply, or one command.
   *
   * @throws ProtocolException if what comes is not RESP
   */
  public String read() throws IOException {
    StringBuilder reply = new StringBuilder();
    do {
      reply.append(take(1));
    } while (reply.charAt(reply.length() - 1) != '\n');
    String line = reply.toString();
    if (!LINE.matcher(line).matches()) {
      throw new ProtocolException(quote(line) + " is not RESP");
    }
    char type = line.charAt(0);
    boolean counted = "$*%=".indexOf(type) >= 0 && !line.equals(NIL);
    int count = counted ? Integer.parseInt(line.substring(1).strip()) * (type == '%' ? 2 : 1) : 0;
    if (counted && (type == '$' || type == '=')) {
      if (!reply.append(take(count + 2)).substring(reply.length() - 2).equals("\r\n")) {
        throw new ProtocolException(quote(reply.toString()) + " is longer than announced");
      }
    } else {
      for (int item = 0; item < count; item++) {
        reply.append(read());
      }
    }
    return reply.toString();
  }

  /** Waits for more, and returns whether the other end closed the connection instead. */
  public boolean ends() throws IOException {
    return in.read() < 0;
  }

  private String take(int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException("the node closed the connection");
    }
    return text(bytes);
  }

  /** Ends the connection as a crash would: the node learns at once that nobody listens. */
  public void reset() throws IOException {
    socket.setSoLinger(true, 0);
    socket.close();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
