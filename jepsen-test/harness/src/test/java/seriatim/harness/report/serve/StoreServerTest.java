package seriatim.harness.report.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.harness.cli.Main;
import seriatim.harness.report.Report;
import seriatim.harness.report.Runs;
import seriatim.harness.store.RunFolder;

class StoreServerTest {
  @TempDir Path folder;
  private Path store;
  private StoreServer server;

  @BeforeEach
  void serve() throws IOException {
    store = Files.createDirectory(folder.resolve("store"));
    server = new StoreServer(store, 0);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void listsEveryRunOnceNewestFirst() throws IOException {
    assertThat(get("/")).contains("no runs");
    Report.analyze(Runs.invalid(store, "b", Instant.ofEpochSecond(1)));
    Runs.invalid(store, "a", Instant.ofEpochSecond(2));
    RunFolder damaged = Runs.invalid(store, "c", Instant.ofEpochSecond(3));
    damaged.write("results.json", "<b>");
    assertThat(get("/"))
        .containsSubsequence(
            ">unreadable<", ">mock-c<", ">no results<", ">mock-a<", ">invalid<", ">mock-b<")
        .containsOnlyOnce(">mock-c<")
        .contains(">sequential<", "href=\"mock-b/19700101T000001.000Z/report.html\"");
  }

  @Test
  void servesReportsAsPagesAndAllElseAsText() throws IOException {
    RunFolder run = Runs.invalid(store, "a", Instant.EPOCH);
    Report.analyze(run);
    run.write("a b+<i>.svg", "text");
    assertThat(get("/latest/report.html")).contains(" 200 ", "text/html", "sandbox");
    assertThat(get("/latest")).contains(" 302 ", "./latest/");
    assertThat(get("/latest/")).contains("href=\"a%20b%2B%3Ci%3E.svg\">a b+&lt;i&gt;.svg<");
    assertThat(get("/latest/a%20b%2B%3Ci%3E.svg")).contains(" 200 ", "text/plain", "nosniff");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/../store2/file",
        "/%2e%2e/store2/file",
        "/..%2fstore2%2ffile",
        "/../store2/back/",
        "/file",
        "/folder/",
        "/folder/file",
        "/a%00b"
      })
  void servesNothingOutsideTheStore(String path) throws IOException {
    Path outside = Files.createDirectory(folder.resolve("store2"));
    Files.createSymbolicLink(store.resolve("file"), Files.writeString(outside.resolve("file"), ""));
    Files.createSymbolicLink(store.resolve("folder"), outside);
    Files.createSymbolicLink(outside.resolve("back"), store);
    assertThat(get(path)).startsWith("HTTP/1.1 404");
  }

  @Test
  void listsNothingOutsideTheStore() throws IOException {
    RunFolder outside = Runs.invalid(folder.resolve("other"), "private", Instant.EPOCH);
    Report.analyze(outside);
    Files.createSymbolicLink(store.resolve("group"), outside.path().getParent());
    Path run = Runs.invalid(store, "own", Instant.EPOCH).path();
    Files.createSymbolicLink(run.resolveSibling("run"), outside.path());
    Files.createSymbolicLink(run.resolve("results.json"), outside.path().resolve("results.json"));
    assertThat(get("/")).contains(">1 no results<").doesNotContain("private");
    assertThat(get("/latest/")).contains("history.edn").doesNotContain("results.json");
  }

  @Test
  void answersOnlyReadsThatAskForLoopback() throws IOException {
    assertThat(server.address().getAddress().isLoopbackAddress()).isTrue();
    assertThat(request("HEAD", "/", "localhost:9000")).contains(" 200 ").endsWith("\r\n\r\n");
    assertThat(request("GET", "/", "localhost.example")).startsWith("HTTP/1.1 403");
    assertThat(request("DELETE", "/", "localhost")).startsWith("HTTP/1.1 405");
  }

  @Test
  void theCommandNamesWhatIsWrong() {
    assertThat(refusal(folder.resolve("missing"), 0)).contains("there is no store at");
    assertThat(refusal(store, 70_000)).contains("--port must be");
    assertThat(refusal(store, server.port())).contains("cannot listen on port " + server.port());
  }

  private static String refusal(Path store, int port) {
    String[] args = {"serve", "--store", store.toString(), "--port", Integer.toString(port)};
    StringWriter err = new StringWriter();
    assertThat(Main.commandLine(args).setErr(new PrintWriter(err)).execute(args)).isEqualTo(254);
    return err.toString();
  }

  private String get(String path) throws IOException {
    return request("GET", path, "127.0.0.1:" + server.port());
  }

  /** By hand, since HTTP clients tidy up paths and set the host themselves. */
  private String request(String method, String path, String host) throws IOException {
    try (Socket socket = new Socket(server.address().getAddress(), server.port())) {
      socket.setSoTimeout(120_000);
      String request = method + " " + path + " HTTP/1.0\r\nHost: " + host + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
