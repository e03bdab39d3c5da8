package seriatim.harness.cluster.local;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.agent.AgentTransport;
import seriatim.harness.cluster.agent.Machine;
import seriatim.harness.cluster.agent.NoAgent;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;

/**
 * Reaches a node on this machine: its agent is a child of this JVM. The node's folder lies beside
 * its log.
 *
 * @param sandboxed whether the agent gets namespaces of its own
 */
record LocalTransport(String label, boolean sandboxed) implements AgentTransport {
  /** The command that starts the Java that runs the harness. */
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  /** A harness that is suspended keeps its nodes. One that dies closes the pipe. */
  private static final String SILENCE_SECONDS = Long.toString(Duration.ofDays(365).toSeconds());

  /** Machines that nothing has touched yet. */
  static List<Machine> machines(List<String> members, RunFolder folder, boolean sandboxed) {
    return members.stream()
        .map(
            id ->
                new Machine(
                    id,
                    new LocalTransport(id, sandboxed),
                    folder.nodeLog(id),
                    "local",
                    Optional.empty()))
        .toList();
  }

  static void connect(List<Machine> machines) throws IOException {
    Parallel.each(
        machines,
        machine -> {
          Optional<NoAgent> failure = machine.connect();
          if (failure.isPresent()) {
            throw new UsageException(
                "cannot run a shell for "
                    + machine.id()
                    + " ("
                    + Output.oneLine(failure.get().said())
                    + "). Local nodes need Linux, bash and util-linux.");
          }
        });
  }

  @Override
  public Duration timeout() {
    return Duration.ofMinutes(5);
  }

  @Override
  public String adviceIfSlow() {
    return "";
  }

  @Override
  public Line open(String script, Path log) throws IOException {
    String root = log.resolveSibling("").toRealPath().toString();
    // In a session of its own, the agent gets no signal that is meant for the harness's process
    // group.
    List<String> command = new ArrayList<>(List.of("sh", "-c", "exec setsid \"$@\"", "sh"));
    if (sandboxed) {
      command.addAll(List.of("unshare", "--net", "--mount", "--uts"));
    }
    command.addAll(
        List.of(
            "bash",
            "-c",
            script,
            "seriatim-agent",
            SILENCE_SECONDS,
            sandboxed ? "sandbox" : "shared",
            root));
    Process agent =
        new ProcessBuilder(command)
            .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start();
    // The node's disk is mounted only where the agent can see it.
    return new LocalLine(
        agent, (sandboxed ? "/proc/" + agent.pid() + "/root" : "") + root + "/work");
  }

  private record LocalLine(Process process, String folder) implements Line {
    @Override
    public List<String> beside(String script) {
      return List.of("bash", "-c", script);
    }

    @Override
    public String complaint() {
      return "";
    }

    @Override
    public String loss() {
      return "the shell that looks after the node has ended. See its node.log.";
    }

    @Override
    public void drop() throws IOException {
      process.getOutputStream().close();
    }
  }
}
