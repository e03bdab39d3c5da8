package seriatim.harness.maelstrom;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.ForeignSystem;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.cluster.local.SandboxProvider;
import seriatim.harness.util.Programs;

/** A program that serves Maelstrom's {@code lin-kv} workload on standard input and output. */
public final class MaelstromSystem implements ForeignSystem {
  public static final String NAME = "maelstrom";

  private static final String AVAILABLE = "available";

  private final Path program;

  /**
   * @throws UsageException if the program cannot be run
   */
  public MaelstromSystem(Path program) {
    Optional<String> obstacle = Programs.obstacle(program);
    if (obstacle.isPresent()) {
      throw new UsageException("--bin cannot run: " + obstacle.get());
    }
    this.program = program.toAbsolutePath();
  }

  @Override
  public String name() {
    return NAME;
  }

  /** Maelstrom itself asks for no progress during a fault. */
  @Override
  public Map<String, String> options() {
    return Map.of(AVAILABLE, "all");
  }

  @Override
  public Optional<ClusterProvider> clusterFor(ClusterProvider asked) {
    if (!(asked instanceof LocalCluster || asked instanceof SandboxProvider)) {
      throw new UsageException(
          "Maelstrom nodes run on this machine. Give --node-count, and not --nodes, --nodes-file or --vagrant.");
    }
    return Optional.of(new RouterCluster(asked.members()));
  }

  /** Such nodes keep nothing on disk, so none survives a kill. */
  @Override
  public Optional<List<String>> faults() {
    return Optional.of(List.of("partition", "delay", "loss", "pause"));
  }

  @Override
  public ForeignDb configure(Settings settings) {
    if (settings.nodeJar().isPresent()) {
      throw new UsageException(NAME + " takes no --node-jar: name the program with --bin");
    }
    Promises promises =
        switch (String.valueOf(settings.options().get(AVAILABLE))) {
          // Most are Raft, and a fault shows most if it lasts until there is a new leader.
          case "all" -> Promises.linearizable().withLeader().withEveryNodeNeeded();
          case "leader" -> Promises.linearizable().withLeader();
          case "majority" -> Promises.linearizable();
          default -> throw new UsageException("--set available takes all, leader or majority");
        };
    return new MaelstromDb(program, promises, settings.opTimeout());
  }
}
