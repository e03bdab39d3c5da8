package seriatim.harness.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.harness.api.Completion;

class RespClientTest {
  /** Answers the one command that a client sends, and hangs up. */
  private static Completion answer(String reply, Function<RespSession, Completion> operation)
      throws Exception {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket server = new ServerSocket(0, 1, loopback);
        RespSession client =
            new RespSession(
                Map.of("n1", loopback),
                server.getLocalPort(),
                List.of("CAS", "{key}", "{old}", "{new}"),
                Duration.ofMinutes(1))) {
      CompletableFuture<Completion> end =
          CompletableFuture.supplyAsync(() -> operation.apply(client));
      try (Socket socket = server.accept()) {
        socket.getOutputStream().write(reply.replace(";", "\r\n").getBytes(UTF_8));
        socket.shutdownOutput();
        return end.get();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          read  | $2;17;              | OK   | 17
          read  | $-1;                | OK   |
          read  | -LOADING wait;      | FAIL | LOADING wait
          read  | $2;1                | INFO | connection lost
          write | +OK;                | OK   |
          write | -READONLY replica;  | FAIL | READONLY replica
          write | -ERR timed out;     | INFO | ERR timed out
          write | HTTP/1.1 400;       | INFO | not a reply of Redis's protocol: HTTP/1.1 400
          cas   | :1;                 | OK   |
          cas   | +OK;                | OK   |
          cas   | :0;                 | FAIL | mismatch
          cas   | $-1;                | FAIL | mismatch
          cas   | +QUEUED;            | INFO | unexpected reply: QUEUED
          """)
  void onlyAClearAnswerIsDefinite(String f, String reply, Completion.Type type, String detail)
      throws Exception {
    Completion end =
        answer(
            reply,
            client ->
                f.equals("read")
                    ? client.read("n1", "x")
                    : f.equals("write")
                        ? client.write("n1", "x", "1")
                        : client.cas("n1", "x", "1", "2"));
    assertThat(end.type()).isEqualTo(type);
    assertThat(end.isOk() ? end.value() : end.error()).isEqualTo(detail);
  }
}
