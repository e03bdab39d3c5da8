package stores;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.Socket;

/** A connection that carries lines of text. */
final class Lines implements Closeable {
  private final Socket socket;
  private final BufferedReader in;

  Lines(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
  }

  static Lines dial(InetSocketAddress address, int timeoutMs) throws IOException {
    Socket socket = new Socket();
    try {
      socket.connect(address, timeoutMs);
      socket.setSoTimeout(timeoutMs);
      return new Lines(socket);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  void send(String line) throws IOException {
    socket.getOutputStream().write((line + "\r\n").getBytes(UTF_8));
  }

  String next() throws IOException {
    String line = in.readLine();
    if (line == null) {
      throw new EOFException("closed");
    }
    return line;
  }

  String ask(String line) throws IOException {
    send(line);
    return next();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
