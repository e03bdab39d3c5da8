package seriatim.harness.cluster.local;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import seriatim.harness.cluster.agent.AgentCluster;
import seriatim.harness.cluster.agent.Launch;
import seriatim.harness.cluster.agent.Machine;

/**
 * A folder beside the harness in which to run process trees. An agent of its own looks after them,
 * so they and the folder go when this is closed, and also when the harness is killed. Thread-safe.
 */
public final class Workplace implements Closeable {
  private final Machine machine;
  private final Path folder;

  /** The folder lies beside {@code log}, which takes the trees' output. */
  public Workplace(Path log) throws IOException {
    machine =
        new Machine(
            "the clients",
            new LocalTransport("the clients", /* sandboxed= */ false),
            log,
            "local",
            Optional.empty());
    folder = log.resolveSibling("work");
    try {
      LocalTransport.connect(List.of(machine));
      machine.claim();
    } catch (IOException | RuntimeException e) {
      AgentCluster.close(List.of(machine));
      throw e;
    }
  }

  public Path folder() {
    return folder;
  }

  public Launch start(List<String> command) throws IOException {
    return machine.launch(command, /* isNode= */ true);
  }

  /** Kills the tree. A process that has left its group follows a moment later. */
  public void end(Launch tree) throws IOException {
    if (!tree.exit().isDone()) {
      machine.call("end", tree.tag());
    }
  }

  @Override
  public void close() throws IOException {
    AgentCluster.close(List.of(machine));
  }
}
