package seriatim.harness.api;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the user asked of one test. The harness implements this, and may add methods. */
public interface Settings {
  /** The ids of the cluster's members. */
  List<String> members();

  /** One of {@link SystemUnderTest#algorithms}, or empty if there are none. */
  Optional<String> algorithm();

  /** The build to test, from {@code --node-jar}. */
  Optional<Path> nodeJar();

  /** The build to start on, from {@code --upgrade-from}. See {@link Db.Upgradable}. */
  Optional<Path> upgradeFrom();

  /** One of {@link SystemUnderTest#bugs}, to plant. */
  Optional<String> bug();

  /** Each of {@link SystemUnderTest#options}, with its value from {@code --set} or its default. */
  default Map<String, String> options() {
    return Map.of();
  }

  /** How long a client may wait for one operation. */
  Duration opTimeout();

  /**
   * Whether {@code bench} is asking. A system that makes rare work frequent for tests, such as
   * compaction, should then keep its usual settings.
   */
  default boolean isBenchmark() {
    return false;
  }

  /** The run's seed. A system may let it choose its settings and data, so that runs differ. */
  default long seed() {
    return 0;
  }

  /** The folder in which Seriatim is installed. */
  Path home();
}
