package seriatim.harness.cluster.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import seriatim.harness.cluster.agent.AgentTransport;
import seriatim.harness.util.Shell;

/** Reaches a host through the system's {@code ssh}, over one connection for each agent. */
record SshTransport(SshTarget target, SshOptions options) implements AgentTransport {
  private static final String ROOT = "/var/lib/seriatim";

  /**
   * A terminal's Ctrl-C reaches every child. The master leaves ignored signals ignored, and so is
   * still there for the clean-up. The socket's folder goes even if this JVM was killed.
   */
  private static final String SHIELD =
      """
      trap '' HUP INT TERM
      sockets=$1
      shift
      exec 3>&2 2>/dev/null
      (exec "$@" 2>&3 3>&-)
      status=$?
      rm -rf "$sockets"
      exit $status
      """;

  @Override
  public String label() {
    return target.label();
  }

  @Override
  public Duration timeout() {
    return options.timeout();
  }

  @Override
  public String adviceIfSlow() {
    return SshOptions.IF_SLOW;
  }

  /** What {@code ssh} itself says goes to {@code ssh.log} beside the log. */
  @Override
  public Line open(String script, Path log) throws IOException {
    Path sshLog = Files.write(log.resolveSibling("ssh.log"), new byte[0]);
    // Not java.io.tmpdir, which may be too long for a socket's path.
    Path sockets = Files.createTempDirectory(Path.of("/tmp"), "seriatim-ssh-");
    String socket = SshOptions.path("ControlPath", sockets.resolve("master"));
    List<String> command = new ArrayList<>(List.of("sh", "-c", SHIELD, "sh", sockets.toString()));
    command.addAll(
        options.command(target, "-o", "ControlMaster=yes", "-o", socket, "-E", sshLog.toString()));
    command.add(
        bash(script) + " seriatim-agent " + 8 * options.heartbeatSeconds() + " host " + ROOT);
    return new SshLine(
        new ProcessBuilder(command)
            .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start(),
        options.command(target, "-o", "ControlMaster=no", "-o", socket),
        sshLog);
  }

  private static String bash(String script) {
    return "exec bash -c " + Shell.quote(script);
  }

  /**
   * A master connection.
   *
   * @param channel the command that opens a second channel of it
   */
  private record SshLine(Process process, List<String> channel, Path sshLog) implements Line {
    @Override
    public List<String> beside(String script) {
      return Stream.concat(channel.stream(), Stream.of(bash(script))).toList();
    }

    @Override
    public String folder() {
      return ROOT + "/work";
    }

    @Override
    public String complaint() {
      try {
        return new String(Files.readAllBytes(sshLog), UTF_8).strip();
      } catch (IOException gone) {
        return "";
      }
    }

    @Override
    public String loss() {
      String cause = complaint();
      return "the SSH session was lost. "
          + (cause.isEmpty()
              ? "The host went away, or heard nothing from here for twice --ssh-timeout."
              : cause);
    }

    @Override
    public void drop() throws IOException {
      // The shell may be just about to start ssh. It ends by itself once ssh has.
      while (process.isAlive()) {
        process
            .descendants()
            .filter(child -> !child.info().command().orElse("").endsWith("/rm"))
            .forEach(ProcessHandle::destroyForcibly);
        process.onExit().completeOnTimeout(process, 1, TimeUnit.SECONDS).join();
      }
      if (complaint().isEmpty()) {
        Files.deleteIfExists(sshLog);
      }
    }
  }
}
