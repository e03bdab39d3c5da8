package seriatim.harness.folder;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import seriatim.harness.api.Db;
import seriatim.harness.cli.Systems;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.Nodes;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.store.RunFolder;

/**
 * One local node of a folder, brought up as a run does it. Its store is files that the clients
 * share.
 */
final class OneNode implements AutoCloseable {
  static final String TOML =
      "model = \"linearizable\"\nnode = [\"./start\"]\nclient = [\"bash\", \"client\"]\n";

  /** A sound client. HOOK stands where a test makes it misbehave. */
  static final String CLIENT =
      """
      while read -r line; do
        [[ $line =~ \\"f\\":\\"([a-z]+)\\".*\\"key\\":\\"([^\\"]+)\\"(,\\"value\\":(.*))?\\} ]]
        f=${BASH_REMATCH[1]} key=${BASH_REMATCH[2]} value=${BASH_REMATCH[4]} held=null
        [ ! -e "$key.db" ] || read -r held <"$key.db"
        HOOK
        case $f in
          read) echo "{\\"type\\":\\"ok\\",\\"value\\":$held}" ;;
          write) echo "$value" >"$key.db"; echo '{"type":"ok"}' ;;
          *) echo '{"type":"fail","error":"not found"}' ;;
        esac
      done
      """;

  final RunFolder run;
  final Nodes nodes;
  private final TestCluster cluster;
  private final Closeable clients;

  OneNode(Path folder, Path store, double opSeconds, double startSeconds, String... assignments)
      throws IOException {
    FolderSystem system = new FolderSystem(folder);
    ClusterProvider provider = LocalCluster.provider(1);
    Db db =
        system.configure(
            Systems.Choices.forBenchmark(
                provider.members(),
                Optional.empty(),
                Systems.options(system, List.of(assignments)),
                Duration.ofMillis((long) (opSeconds * 1000))));
    run = new RunFolder(store);
    cluster = provider.open(run, db.peerPorts(), Set.of());
    clients = ForeignDb.attach(db, provider, cluster, run, Set.of());
    nodes =
        new Nodes(
            db,
            cluster.hosts(),
            Duration.ofMillis((long) (startSeconds * 1000)),
            (node, status) -> {});
  }

  /** Writes a sound folder, with the hook in its client. */
  static void write(Path folder, String hook) throws IOException {
    Files.createDirectories(folder);
    Files.writeString(folder.resolve("system.toml"), TOML);
    Files.writeString(folder.resolve("client"), CLIENT.replace("HOOK", hook));
    script(folder.resolve("start"), "#!/bin/sh\necho up and waiting\nexec sleep 600\n");
  }

  static void script(Path file, String text) throws IOException {
    Files.writeString(file, text);
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  @Override
  public void close() throws IOException {
    try (cluster) {
      clients.close();
    }
  }
}
