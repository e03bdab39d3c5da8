package seriatim.systems.scabd.sim;

import java.util.Arrays;

/** The node's code hung or threw where no history can record it, and so ended a seed's run. */
final class Breakdown extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int FRAMES_SHOWN = 12;

  private final long seed;

  Breakdown(long seed, String what, StackTraceElement[] where) {
    super(
        Arrays.stream(where)
            .limit(FRAMES_SHOWN)
            .map(frame -> "\n    at " + frame)
            .reduce(what, String::concat));
    this.seed = seed;
  }

  long seed() {
    return seed;
  }

  /** Whether the innermost code of this project's that was running is the node's. */
  static boolean isTheNodes(Throwable thrown) {
    return Arrays.stream((thrown.getCause() == null ? thrown : thrown.getCause()).getStackTrace())
        .map(StackTraceElement::getClassName)
        .filter(name -> name.startsWith("seriatim.") && !name.contains(".SimDisk"))
        .findFirst()
        .orElse("")
        .startsWith("seriatim.node.");
  }
}
