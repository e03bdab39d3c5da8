package seriatim.harness.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import seriatim.harness.util.Quotes;

/**
 * A connection that speaks as much of Redis's protocol as registers need. Deadlines are by {@link
 * System#nanoTime}.
 */
final class RespConnection implements AutoCloseable {
  enum Kind {
    TEXT,
    NUMBER,
    NIL,
    ERROR
  }

  record Reply(Kind kind, String text) {
    boolean is(long number) {
      return kind == Kind.NUMBER && text.equals(Long.toString(number));
    }
  }

  private static final int LINE_BYTES_MAX = 1 << 16;

  private final Socket socket = new Socket();
  private final InputStream in;

  RespConnection(InetSocketAddress address, long deadline) throws IOException {
    try {
      socket.connect(address, millisUntil(deadline));
      socket.setTcpNoDelay(true);
      in = new BufferedInputStream(socket.getInputStream());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** After an exception, the connection is of no more use. */
  Reply ask(List<String> command, long deadline) throws IOException {
    StringBuilder request = new StringBuilder("*" + command.size() + "\r\n");
    command.forEach(
        word ->
            request
                .append('$')
                .append(word.getBytes(UTF_8).length)
                .append("\r\n")
                .append(word)
                .append("\r\n"));
    socket.getOutputStream().write(request.toString().getBytes(UTF_8));
    String line = line(0, deadline);
    if (line.equals("$-1") || line.equals("*-1") || line.equals("_")) {
      return new Reply(Kind.NIL, "nil");
    }
    if (line.matches("\\$[0-9]{1,5}")) {
      return new Reply(Kind.TEXT, line(Integer.parseInt(line.substring(1)), deadline));
    }
    return switch (line.isEmpty() ? ' ' : line.charAt(0)) {
      case '+' -> new Reply(Kind.TEXT, line.substring(1));
      case ':' -> new Reply(Kind.NUMBER, line.substring(1));
      case '-' -> new Reply(Kind.ERROR, line.substring(1));
      default -> throw new IOException("not a reply of Redis's protocol: " + Quotes.brief(line));
    };
  }

  /** Reads to the first line end that follows at least so many bytes. */
  private String line(int bytesMin, long deadline) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int previous = -1;
    while (bytes.size() < LINE_BYTES_MAX) {
      socket.setSoTimeout(millisUntil(deadline));
      int next = in.read();
      if (next < 0) {
        throw new EOFException("connection lost");
      }
      if (previous == '\r' && next == '\n' && bytes.size() > bytesMin) {
        return new String(bytes.toByteArray(), 0, bytes.size() - 1, UTF_8);
      }
      bytes.write(next);
      previous = next;
    }
    throw new IOException("the reply is too long");
  }

  private static int millisUntil(long deadline) throws SocketTimeoutException {
    long leftNanos = deadline - System.nanoTime();
    if (leftNanos <= 0) {
      throw new SocketTimeoutException();
    }
    return (int) Math.min(Integer.MAX_VALUE, TimeUnit.NANOSECONDS.toMillis(leftNanos) + 1);
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      // Then there is nothing left to close.
    }
  }
}
