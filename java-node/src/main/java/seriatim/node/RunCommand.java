package seriatim.node;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import seriatim.node.protocol.Parts;

/** {@code run}: serves until the process is told to stop, or the node fails. */
@Command(name = "run", sortOptions = false, description = "Run a member.")
@SuppressWarnings("NullAway.Init") // picocli sets the required option.
final class RunCommand implements Callable<Integer> {
  private final Parts parts;

  @Option(names = "--data", required = true, paramLabel = "DIR", description = "Made by init.")
  Path data;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "For clients (default 127.0.0.1:7379).")
  String listen = "7379";

  @Option(
      names = "--peer-listen",
      paramLabel = "HOST:PORT",
      description = "For peers (default 127.0.0.1:7380).")
  @Nullable String peerListen;

  @Option(
      names = "--peer",
      paramLabel = "ID=HOST:PORT",
      description = "Where another member is reached; one for each.")
  List<String> peers = new ArrayList<>();

  @Option(
      names = "--secret-file",
      paramLabel = "FILE",
      description = "The cluster's secret; required to listen beyond loopback.")
  @Nullable Path secretFile;

  @Option(
      names = "--op-timeout-ms",
      paramLabel = "MS",
      description = "When to give an operation up (default 2000).")
  @Nullable Long timeoutMs;

  @Option(
      names = "--max-lag-ms",
      paramLabel = "MS|none",
      description = "Order a write after all that ended this long before it began (default 500).")
  @Nullable String maxLag;

  @Option(names = "--two-round-reads", description = "Write back on every read, as in the paper.")
  boolean twoRoundReads;

  @Option(
      names = "--max-clients",
      paramLabel = "N",
      description = "Client connections (default 1024).")
  @Nullable Integer maxClients;

  @Option(
      names = "--max-queued-bytes",
      paramLabel = "N",
      description = "Large values in transit (default 64 MiB, or 1/16 of the heap if less).")
  @Nullable Long maxQueuedBytes;

  @Option(
      names = "--max-stored-bytes",
      paramLabel = "N",
      description = "When to refuse writes (default 1/4 of the heap).")
  @Nullable Long maxStoredBytes;

  @Option(
      names = "--compact-after-bytes",
      paramLabel = "N",
      description = "How far the log may outgrow twice the live data (default 16 MiB).")
  @Nullable Long compactAfterBytes;

  @Option(
      names = "--clock-reserve",
      paramLabel = "TICKS",
      description = "How far ahead of the clock its ceiling is synced (default 65536).")
  @Nullable Long clockReserve;

  RunCommand(Parts parts) {
    this.parts = parts;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (Node node = Node.start(config(), parts)) {
      Runtime.getRuntime().addShutdownHook(new Thread(node::close, "scabd-stop"));
      node.awaitStop();
    }
    return 0;
  }

  private NodeConfig config() {
    NodeConfig config = new NodeConfig(data).listen(listen).twoRoundReads(twoRoundReads);
    for (String peer : peers) {
      int equals = peer.indexOf('=');
      if (equals < 1) {
        throw new IllegalArgumentException("bad peer '" + peer + "': use ID=HOST:PORT");
      }
      config.peer(peer.substring(0, equals), peer.substring(equals + 1));
    }
    ifGiven(peerListen, config::peerListen);
    ifGiven(timeoutMs, ms -> config.operationTimeout(Duration.ofMillis(ms)));
    ifGiven(maxLag, text -> setMaxLag(config, text));
    ifGiven(maxClients, config::maxClients);
    ifGiven(maxQueuedBytes, config::maxQueuedBytes);
    ifGiven(maxStoredBytes, config::maxStoredBytes);
    ifGiven(compactAfterBytes, config::compactAfterBytes);
    ifGiven(clockReserve, config::clockReserve);
    if (secretFile != null) {
      try {
        config.secretFile(secretFile);
      } catch (IOException e) {
        throw new IllegalArgumentException("cannot read the secret file: " + e, e);
      }
    }
    return config;
  }

  private static void setMaxLag(NodeConfig config, String text) {
    if (text.equals("none")) {
      config.noMaxLag();
    } else if (text.matches("[0-9]{1,18}")) {
      config.maxLag(Duration.ofMillis(Long.parseLong(text)));
    } else {
      throw new IllegalArgumentException(
          "bad --max-lag-ms '" + text + "': use milliseconds, or none");
    }
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }
}
