package seriatim.harness.cluster;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;

/** How a system wants to be run, where the flags do not say. An adapter takes every default. */
public interface Preferences {
  static Preferences of(SystemUnderTest system) {
    return system instanceof Preferences own ? own : new Preferences() {};
  }

  /**
   * The only cluster on which it runs, if the flags ask for this one. Empty if any will do.
   *
   * @throws UsageException if it cannot run there
   */
  default Optional<ClusterProvider> clusterFor(ClusterProvider asked) {
    return Optional.empty();
  }

  /** The words of {@code --nemesis} that it is meant to survive, if it says. */
  default Optional<List<String>> faults() {
    return Optional.empty();
  }

  /** The names of the faults that {@link ForeignDb#strike} can make. */
  default List<String> ownFaults() {
    return List.of();
  }

  default Duration opTimeout(ClusterProvider provider) {
    return provider.defaultOpTimeout();
  }

  default Duration startTimeout(ClusterProvider provider) {
    return provider.defaultStartTimeout();
  }
}
