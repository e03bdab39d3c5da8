package seriatim.harness.cluster;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;

/** A system that the user brings as programs, with no adapter: a folder, or a Maelstrom node. */
public interface ForeignSystem extends SystemUnderTest {
  /**
   * Where it runs, if the flags ask for this.
   *
   * @throws UsageException if it cannot run there
   */
  ClusterProvider clusterFor(ClusterProvider asked);

  /** The words of {@code --nemesis} that it is meant to survive, if it says. */
  Optional<List<String>> faults();

  /** The names of the faults that {@link ForeignDb#strike} can make. */
  default List<String> ownFaults() {
    return List.of();
  }

  default Optional<Duration> opTimeout() {
    return Optional.empty();
  }

  default Optional<Duration> startTimeout() {
    return Optional.empty();
  }

  @Override
  ForeignDb configure(Settings settings);
}
