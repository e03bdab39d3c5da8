package seriatim.harness.cluster.ssh;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import seriatim.harness.cluster.agent.Output;

/**
 * How to reach the hosts. What is not given is left to the user's own ssh config.
 *
 * @param timeout how long a host may take over a command, an upload or a boot
 * @param leaveRunning whether the nodes outlast a run that goes to its end
 */
public record SshOptions(
    Optional<Path> config,
    Optional<String> username,
    Optional<Path> privateKey,
    Duration timeout,
    boolean leaveRunning) {

  public static final String IF_SLOW = " If it is slow, raise --ssh-timeout.";

  /** Settings that the user's config must not change, as the session depends on them. */
  private static final List<String> FIXED =
      List.of(
          "BatchMode=yes",
          "ClearAllForwardings=yes",
          "ControlPersist=no",
          "ForwardAgent=no",
          "ForwardX11=no",
          "LogLevel=ERROR",
          "PermitLocalCommand=no",
          "RemoteCommand=none",
          "RequestTTY=no",
          "ServerAliveCountMax=4");

  /** An {@code ssh} command with these extra flags, up to and including the destination. */
  List<String> command(SshTarget target, String... flags) {
    List<String> words = new ArrayList<>(List.of("ssh"));
    config.ifPresent(file -> words.addAll(List.of("-F", file.toAbsolutePath().toString())));
    if (!target.destination().contains("@")) {
      username.ifPresent(name -> words.addAll(List.of("-l", name)));
    }
    privateKey.ifPresent(
        file ->
            words.addAll(List.of("-o", "IdentitiesOnly=yes", "-o", path("IdentityFile", file))));
    FIXED.forEach(setting -> words.addAll(List.of("-o", setting)));
    words.addAll(List.of("-o", "ConnectTimeout=" + heartbeatSeconds()));
    words.addAll(List.of("-o", "ServerAliveInterval=" + heartbeatSeconds()));
    words.addAll(List.of(flags));
    words.addAll(List.of("--", target.destination()));
    return words;
  }

  /** Whether SSH goes to a port of this machine that is forwarded, as under VirtualBox. */
  boolean isForwarded(SshTarget target) throws IOException {
    return Output.of(new ProcessBuilder(command(target, "-G")), timeout, IF_SLOW)
        .text()
        .lines()
        .anyMatch(line -> line.matches("hostname (localhost|127\\.[0-9.]+|::1)"));
  }

  long heartbeatSeconds() {
    return Math.max(1, timeout.toSeconds() / 4);
  }

  /** A setting whose value ssh reads back as this path, though it has spaces, quotes or a %. */
  static String path(String setting, Path file) {
    String text = file.toAbsolutePath().toString();
    return setting + "=\"" + text.replaceAll("[\\\\\"]", "\\\\$0").replace("%", "%%") + "\"";
  }
}
