package seriatim.harness.cluster.agent;

/**
 * Why a machine's agent did not start.
 *
 * @param status how the transport's command exited, or -1 if it has not
 * @param said all that the machine and the transport printed
 */
public record NoAgent(Cause cause, int status, String said) {
  /** What happened in place of the agent's greeting. */
  public enum Cause {
    /** The line closed. */
    ENDED,
    /** Nothing, for the whole time-out. */
    SILENT,
    /** A shell took the agent's input for its own commands. */
    OTHER_SHELL
  }

  public String lastLine() {
    return Output.oneLine(said.lines().reduce("", (earlier, last) -> last));
  }
}
