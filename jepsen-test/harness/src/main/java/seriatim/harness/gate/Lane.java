package seriatim.harness.gate;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Steps that the gate runs one after another, beside those of its other lanes. */
public interface Lane {
  /** The step of this number, from 0, or empty if no more fit into the time that is left. */
  Optional<GateStep> step(int number, Duration left);

  /** A system that has more to offer the gate than clusters. */
  interface Source {
    List<Lane> lanes(long seed, Optional<Path> nodeJar, Optional<String> bug);
  }
}
