package seriatim.harness.maelstrom;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.store.Json;
import seriatim.harness.store.RunFolder;

/** One test of a Maelstrom node. The program stays where it is, beside whatever it loads. */
final class MaelstromDb implements ForeignDb {
  private final Path program;
  private final Promises promises;
  private final Duration timeout;

  /** Such programs expect whole numbers as keys. A register's number is its place here. */
  private final Map<String, Integer> keys = new LinkedHashMap<>();

  private volatile @Nullable Router router;

  MaelstromDb(Path program, Promises promises, Duration timeout) {
    this.program = program;
    this.promises = promises;
    this.timeout = timeout;
  }

  @Override
  public Promises promises() {
    return promises;
  }

  @Override
  public String build() {
    return program.normalize().toString();
  }

  @Override
  public OptionalInt clientPort() {
    return OptionalInt.empty();
  }

  @Override
  public Closeable attach(ClusterProvider provider, TestCluster cluster, RunFolder folder) {
    Router network = (Router) cluster.network();
    router = network;
    return () -> {
      try (network) {
        folder.write("keys.json", keysAsJson());
      }
    };
  }

  @Override
  public void setUp(Node node) {}

  /** Each start needs new pipes, and an {@code init} to wait in them. */
  @Override
  public List<String> command(Node node) {
    try {
      return Objects.requireNonNull(router).plug(node.id()).around(List.of(program.toString()));
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  @Override
  public Client open(Map<String, InetSocketAddress> nodes) {
    return new KvClient(
        Objects.requireNonNull(router), this::numberOf, timeout, /* trial= */ false);
  }

  @Override
  public Client openForTrial(Map<String, InetSocketAddress> nodes) {
    return new KvClient(Objects.requireNonNull(router), this::numberOf, timeout, /* trial= */ true);
  }

  @Override
  public String advice(Symptom symptom) {
    return switch (symptom) {
      case EXIT -> "";
      case NO_READ ->
          "A node must answer init with init_ok, and a read with read_ok or error 20. It must end each message with a newline, and flush standard output after it.";
      case NO_WRITE ->
          "Every node must answer a write with write_ok, if need be by passing it on to its leader.";
      case WRONG_VALUE ->
          "A read must return the very number that was written under its key, or error 20 if there is none.";
      case NO_CAS ->
          "A node must answer cas with cas_ok if the key held the value `from`, and otherwise with error 22.";
    };
  }

  private synchronized int numberOf(String key) {
    return keys.computeIfAbsent(key, unused -> keys.size());
  }

  private synchronized String keysAsJson() {
    return Json.document(keys);
  }
}
