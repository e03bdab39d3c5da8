package seriatim.harness.cluster.agent;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** How a command reaches a node's machine. Kinds of cluster differ in this, and in little else. */
public interface AgentTransport {
  /** The machine's name in messages. */
  String label();

  /** How long the machine may take over a command, an upload or a boot. */
  Duration timeout();

  /** What to tell the user when it took longer, after a space, or nothing. */
  String adviceIfSlow();

  /**
   * Starts bash on the machine, with this script and then {@code agent.sh}'s arguments. It must
   * outlast Ctrl-C, to be there for the clean-up.
   *
   * @param log takes its standard error
   */
  Line open(String script, Path log) throws IOException;

  /** The way to one running agent. */
  interface Line {
    /** The process whose standard input and output are the agent's. */
    Process process();

    /** A command that runs a bash script on the same machine. */
    List<String> beside(String script);

    /** The node's folder, as such a script finds it. */
    String folder();

    /** What the transport itself has said went wrong, if anything. */
    String complaint();

    /** A sentence on why the agent may have fallen silent. */
    String loss();

    /** Lets go of the machine, with no word to the agent. */
    void drop() throws IOException;
  }
}
