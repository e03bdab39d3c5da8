package seriatim.harness.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.cluster.local.SandboxProvider;
import seriatim.harness.cluster.ssh.SshOptions;
import seriatim.harness.cluster.ssh.SshProvider;
import seriatim.harness.cluster.ssh.SshTarget;
import seriatim.harness.cluster.ssh.SshTargets;
import seriatim.harness.cluster.vagrant.Vagrant;
import seriatim.harness.fault.FaultKind;

/** The flags that say where the nodes run. */
final class ClusterOptions {
  private static final int NODES_MAX = 9;
  private static final int BASE_PORT_MIN = 1024;

  /** Linux gives out ports from 32768 to outgoing connections, which faults must not match. */
  private static final int BASE_PORT_MAX = 32_000;

  private enum Local {
    SANDBOX,
    RELAYS
  }

  @Option(
      names = "--cluster",
      paramLabel = "KIND",
      description = "For local nodes: sandbox or relays. Default: the sandbox, where it works.")
  private @Nullable Local local;

  @Option(
      names = "--node-count",
      paramLabel = "N",
      description = "Run this many nodes as local processes, 1 to 9. Default: 3.")
  private @Nullable Integer nodeCount;

  @Option(
      names = {"--nodes", "--node", "-n"},
      paramLabel = "A,B",
      description =
          "Run a node on each of these SSH hosts, written [USER@]HOST[=ADDRESS]. The flag may be repeated.")
  private @Nullable List<String> nodes;

  @Option(
      names = "--nodes-file",
      paramLabel = "F",
      description = "As --nodes, from a file with a host on each line.")
  private @Nullable Path nodesFile;

  @Option(names = "--vagrant", description = "Run a node on each VM that `vagrant up` has made.")
  private boolean vagrant;

  @Option(
      names = "--username",
      paramLabel = "U",
      description = "The SSH user, who needs sudo. Default: as ssh chooses.")
  private @Nullable String username;

  @Option(names = "--ssh-private-key", paramLabel = "F", description = "The key to log in with.")
  private @Nullable Path privateKey;

  @Option(
      names = "--ssh-config",
      paramLabel = "F",
      description = "Read this instead of ~/.ssh/config.")
  private @Nullable Path sshConfig;

  @Option(
      names = "--ssh-timeout",
      paramLabel = "S",
      converter = Seconds.class,
      description =
          "Seconds that a host may take over a command, an upload or a boot. Default: 60, on VMs 600.")
  private @Nullable Duration sshTimeout;

  @Option(
      names = "--base-port",
      paramLabel = "P",
      description = "On hosts and VMs, the clients' port. Peer ports follow it. Default: 7400.")
  private @Nullable Integer basePort;

  @Option(
      names = "--leave-db-running",
      description = "On hosts and VMs, leave the nodes running after the run, to look at them.")
  private boolean leaveRunning;

  /** Jepsen has this flag. It is known only so that it can be answered, and never be echoed. */
  @Option(names = "--password", arity = "0..1", hidden = true)
  private @Nullable String password;

  private @Nullable ClusterProvider chosen;

  private final Set<String> said = new HashSet<>();

  /**
   * The provider for one run. Unless the user has chosen, relays stand in for a sandbox that is
   * missing or lacks only faults that they have, and {@code say} is told why, once.
   */
  ClusterProvider providerFor(Set<FaultKind> faults, Consumer<String> say) {
    ClusterProvider usual = provider();
    if (local != null || !(usual instanceof SandboxProvider || usual instanceof LocalCluster)) {
      return usual;
    }
    ClusterProvider relays = LocalCluster.provider(usual.members().size());
    List<FaultKind.Family> families = faults.stream().map(FaultKind::family).toList();
    Optional<String> why = SandboxProvider.missing().map(cause -> "there is no sandbox: " + cause);
    if (why.isEmpty() && families.stream().noneMatch(relays.obstacles()::containsKey)) {
      why =
          families.stream()
              .filter(usual.obstacles()::containsKey)
              .findFirst()
              .map(
                  family ->
                      "the sandbox has no " + family.noun() + ": " + usual.obstacles().get(family));
    }
    why.filter(said::add).ifPresent(cause -> say.accept("Using relays, because " + cause + "."));
    return why.isPresent() ? relays : usual;
  }

  /** The provider that a command's runs share, unless their faults need another. */
  ClusterProvider provider() {
    if (chosen == null) {
      chosen = choose();
    }
    return chosen;
  }

  private ClusterProvider choose() {
    if (password != null) {
      throw new UsageException(
          "--password is not supported. Log in with a key: run `ssh-copy-id USER@HOST` once for each host,"
              + " which asks for the password, or name a key with --ssh-private-key. sudo must need no password either.");
    }
    if (given(nodeCount, nodes, nodesFile) + (vagrant ? 1 : 0) > 1) {
      throw new UsageException(
          "give only one of --node-count, --nodes, --nodes-file and --vagrant");
    }
    if (local != null && (vagrant || given(nodes, nodesFile) > 0)) {
      throw new UsageException(
          "--cluster is for local nodes, not for --nodes, --nodes-file or --vagrant");
    }
    if (nodes != null) {
      return onHosts(SshTargets.parse("--nodes", String.join(",", nodes)));
    }
    if (nodesFile != null) {
      return onHosts(SshTargets.read(nodesFile));
    }
    if (given(username, privateKey, sshConfig) > 0) {
      throw new UsageException(
          "--username, --ssh-private-key and --ssh-config need --nodes or --nodes-file");
    }
    if (vagrant) {
      return Vagrant.find(
          Objects.requireNonNullElse(sshTimeout, Duration.ofMinutes(10)), port(), leaveRunning);
    }
    if (given(sshTimeout, basePort) > 0) {
      throw new UsageException(
          "--ssh-timeout and --base-port need --nodes, --nodes-file or --vagrant");
    }
    if (leaveRunning) {
      throw new UsageException(
          "--leave-db-running needs --nodes, --nodes-file or --vagrant, since local nodes end with their run."
              + " vagrant/local-hosts makes hosts on this machine.");
    }
    int count = Objects.requireNonNullElse(nodeCount, 3);
    if (count < 1 || count > NODES_MAX) {
      throw new UsageException("--node-count must be from 1 to " + NODES_MAX + ", not " + count);
    }
    Optional<String> missing = SandboxProvider.missing();
    if (local == Local.SANDBOX && missing.isPresent()) {
      throw new UsageException("--cluster sandbox is not possible here: " + missing.get() + ".");
    }
    return local == Local.RELAYS || missing.isPresent()
        ? LocalCluster.provider(count)
        : new SandboxProvider(count);
  }

  private ClusterProvider onHosts(List<SshTarget> targets) {
    if (targets.size() > NODES_MAX) {
      throw new UsageException(
          "a cluster has at most " + NODES_MAX + " nodes, not " + targets.size());
    }
    if (username != null && !username.matches("[A-Za-z0-9_][A-Za-z0-9._@-]*")) {
      throw new UsageException("--username: '" + username + "' is not a user's name");
    }
    SshOptions options =
        new SshOptions(
            readable("--ssh-config", sshConfig),
            Optional.ofNullable(username),
            readable("--ssh-private-key", privateKey),
            Objects.requireNonNullElse(sshTimeout, Duration.ofMinutes(1)),
            leaveRunning);
    return new SshProvider(targets, options, port(), Map.of());
  }

  private int port() {
    int port = Objects.requireNonNullElse(basePort, 7400);
    if (port < BASE_PORT_MIN || port > BASE_PORT_MAX) {
      throw new UsageException(
          "--base-port must be from " + BASE_PORT_MIN + " to " + BASE_PORT_MAX + ", not " + port);
    }
    return port;
  }

  private static Optional<Path> readable(String flag, @Nullable Path file) {
    if (file != null && (Files.isDirectory(file) || !Files.isReadable(file))) {
      throw new UsageException(flag + ": there is no readable file " + file);
    }
    return Optional.ofNullable(file);
  }

  private static long given(@Nullable Object... values) {
    return Stream.of(values).filter(Objects::nonNull).count();
  }
}
