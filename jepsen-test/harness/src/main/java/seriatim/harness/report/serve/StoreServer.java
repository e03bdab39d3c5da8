package seriatim.harness.report.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import seriatim.harness.report.RunIndex;

/** Serves a store, read-only, on 127.0.0.1. */
public final class StoreServer implements AutoCloseable {
  /**
   * A web site can point its own name at 127.0.0.1, and its scripts could then read the store. Any
   * port will do, for the sake of SSH tunnels.
   */
  private static final Pattern LOCAL_HOST =
      Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?");

  /** Whatever page a store holds, it gets an origin of its own and loads nothing. */
  private static final String POLICY =
      "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:;"
          + " frame-ancestors 'none'; sandbox allow-scripts allow-downloads";

  private static final String HTML = "text/html; charset=utf-8";
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final int THREADS = 8;

  private final StoreView store;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);

  public StoreServer(Path folder, int port) throws IOException {
    store = new StoreView(folder);
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    server = HttpServer.create(new InetSocketAddress(loopback, port), 0);
    server.createContext("/", this::handle);
    server.setExecutor(threads);
    server.start();
  }

  InetSocketAddress address() {
    return server.getAddress();
  }

  public int port() {
    return address().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      String host = Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Host"), "");
      String method = exchange.getRequestMethod();
      if (!LOCAL_HOST.matcher(host).matches()) {
        send(exchange, 403, TEXT, "Ask for this page as localhost or 127.0.0.1.\n");
      } else if (!method.equals("GET") && !method.equals("HEAD")) {
        exchange.getResponseHeaders().set("Allow", "GET, HEAD");
        send(exchange, 405, TEXT, "The store is read-only.\n");
      } else {
        get(exchange);
      }
    }
  }

  private void get(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    Optional<Path> found = store.find(path).filter(Files::isReadable);
    if (found.isEmpty()) {
      send(exchange, 404, TEXT, "The store has no such file.\n");
      return;
    }
    Path file = found.get();
    if (!Files.isDirectory(file)) {
      try (InputStream in = Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS)) {
        send(exchange, 200, file.toString().endsWith(".html") ? HTML : TEXT, in);
      }
    } else if (!path.endsWith("/")) {
      String raw = exchange.getRequestURI().getRawPath();
      exchange
          .getResponseHeaders()
          .set("Location", "." + raw.substring(raw.lastIndexOf('/')) + "/");
      send(exchange, 302, TEXT, "It is a folder.\n");
    } else if (file.equals(store.root())) {
      send(exchange, 200, HTML, RunIndex.ofRuns("Runs", store.runs(), file));
    } else {
      String title = store.root().relativize(file).toString();
      send(exchange, 200, HTML, RunIndex.ofFiles(title, store.list(file)));
    }
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    send(exchange, status, type, new ByteArrayInputStream(text.getBytes(UTF_8)));
  }

  /** States no length, because a running test's files grow. */
  private static void send(HttpExchange exchange, int status, String type, InputStream body)
      throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", type);
    headers.set("Content-Security-Policy", POLICY);
    headers.set("X-Content-Type-Options", "nosniff");
    headers.set("Cache-Control", "no-cache");
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.sendResponseHeaders(status, head ? -1 : 0);
    if (!head) {
      body.transferTo(exchange.getResponseBody());
    }
  }
}
