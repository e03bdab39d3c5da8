package seriatim.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.cluster.Host;

/** Rounds and messages for each operation, from the reference node's own counters. */
final class Rounds {
  private static final int OPERATIONS = 20;
  private static final int SERIES_MAX = 30;
  private static final Pattern COUNTER = Pattern.compile("[a-z_]+:[0-9]+");

  private final BenchCluster cluster;

  private Rounds(BenchCluster cluster) {
    this.cluster = cluster;
  }

  /** Counts with the read optimisation and the bound on the lag off, as in the paper. */
  static Map<String, Double> count(Contender subject, Path folder)
      throws IOException, InterruptedException {
    try (BenchCluster cluster =
        BenchCluster.start(
            new AsInThePaper(subject.configure(BenchCluster.MEMBERS)), folder, false)) {
      Rounds rounds = new Rounds(cluster);
      Map<String, Double> figures = new LinkedHashMap<>();
      rounds.measure("write", figures);
      rounds.measure("read", figures);
      return figures;
    }
  }

  /**
   * Counts a series of operations. It tries another if this one met a time-out or a resend, or if
   * the replica that no majority waited for is still answering.
   */
  private void measure(String kind, Map<String, Double> figures)
      throws IOException, InterruptedException {
    try (Load.Caller caller = new Load.Caller(cluster, BenchCluster.MEMBERS.get(0))) {
      for (int series = 1; series <= SERIES_MAX; series++) {
        Map<String, Long> growth = new HashMap<>();
        addCounters(-1, growth);
        boolean clean = true;
        for (int i = 0; i < OPERATIONS; i++) {
          clean &= caller.call(Load.key(i), kind.equals("write"), new Meter()) == null;
        }
        Thread.sleep(50L * series);
        addCounters(1, growth);
        long messages = growth.getOrDefault("messages_sent", 0L);
        if (clean && messages == 2 * growth.getOrDefault(kind + "_requests_sent", 0L)) {
          double rounds = growth.getOrDefault(kind + "_rounds", 0L);
          figures.put(kind + "_rounds", rounds / OPERATIONS);
          figures.put(kind + "_messages", (double) messages / OPERATIONS);
          return;
        }
      }
    }
    throw new IOException("in no series of " + kind + "s did each request draw exactly one reply");
  }

  /** Adds every node's {@code INFO} counters, times {@code sign}, to the sums. */
  private void addCounters(int sign, Map<String, Long> sums) throws IOException {
    for (Host host : cluster.machines.hosts()) {
      String secret =
          Files.readString(cluster.folder.nodeLog(host.id()).resolveSibling("work/secret"));
      try (Socket socket = new Socket()) {
        socket.connect(host.clientAddress());
        socket.setSoTimeout((int) BenchCluster.PATIENCE.toMillis());
        socket.getOutputStream().write(("AUTH " + secret + "\nINFO\nQUIT\n").getBytes(UTF_8));
        new String(socket.getInputStream().readAllBytes(), UTF_8)
            .lines()
            .filter(COUNTER.asMatchPredicate())
            .map(line -> line.split(":", 2))
            .forEach(field -> sums.merge(field[0], sign * Long.parseLong(field[1]), Long::sum));
      }
    }
  }

  private record AsInThePaper(Db db) implements Db {
    @Override
    public Promises promises() {
      return db.promises();
    }

    @Override
    public void setUp(Node node) throws IOException {
      db.setUp(node);
    }

    @Override
    public List<String> command(Node node) {
      return Stream.concat(
              db.command(node).stream(), Stream.of("--two-round-reads", "--max-lag-ms", "none"))
          .toList();
    }

    @Override
    public Client open(Map<String, InetSocketAddress> nodes) {
      return db.open(nodes);
    }
  }
}
