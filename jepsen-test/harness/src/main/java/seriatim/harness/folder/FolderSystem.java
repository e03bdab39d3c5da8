package seriatim.harness.folder;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import seriatim.harness.api.Settings;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.ForeignSystem;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.cluster.local.SandboxProvider;

/** The system that a folder with a {@code system.toml} describes. */
public final class FolderSystem implements ForeignSystem {
  private static final String NEED =
      "a store in a folder needs an address for each node, so it cannot run on relays";

  private final Manifest manifest;

  /**
   * Takes the folder, or its {@code system.toml}.
   *
   * @throws UsageException naming the first mistake in it
   */
  public FolderSystem(Path path) {
    manifest =
        new Manifest(
            path.endsWith(Manifest.FILE) && !Files.isDirectory(path)
                ? Objects.requireNonNullElse(path.getParent(), Path.of("."))
                : path);
  }

  /** The folder's name, made fit for a run's folder. */
  @Override
  public String name() {
    Path last = manifest.folder.toAbsolutePath().normalize().getFileName();
    String name =
        Objects.toString(last, "")
            .replaceAll("[^A-Za-z0-9._-]+", "-")
            .replaceAll("^[._-]+|-+$", "");
    return name.isEmpty() ? "folder" : name.substring(0, Math.min(name.length(), 100));
  }

  @Override
  public Map<String, String> options() {
    return manifest.options;
  }

  @Override
  public Optional<ClusterProvider> clusterFor(ClusterProvider asked) {
    if (asked instanceof LocalCluster) {
      throw new UsageException(
          NEED
              + SandboxProvider.missing()
                  .filter(why -> !why.equals(SandboxProvider.NOT_ENTERED))
                  .map(
                      why -> ", and there is no sandbox: " + why + ". Or use --nodes or --vagrant.")
                  .orElse(". Use --cluster sandbox, --nodes or --vagrant."));
    }
    return Optional.of(asked);
  }

  @Override
  public Optional<List<String>> faults() {
    return manifest.faults;
  }

  @Override
  public List<String> ownFaults() {
    return List.copyOf(manifest.ownFaults.keySet());
  }

  @Override
  public Duration opTimeout(ClusterProvider provider) {
    return manifest.opTimeout.orElse(ForeignSystem.super.opTimeout(provider));
  }

  @Override
  public Duration startTimeout(ClusterProvider provider) {
    return manifest.startTimeout.orElse(ForeignSystem.super.startTimeout(provider));
  }

  @Override
  public ForeignDb configure(Settings settings) {
    if (settings.nodeJar().isPresent()) {
      throw new UsageException(
          "a folder takes no --node-jar: put the build into it, or choose one with --set");
    }
    Manifest first = settings.upgradeFrom().map(Manifest::new).orElse(manifest);
    return manifest.replace.isPresent()
        ? new FolderDb.WithReplacement(manifest, first, settings)
        : new FolderDb(manifest, first, settings);
  }
}
