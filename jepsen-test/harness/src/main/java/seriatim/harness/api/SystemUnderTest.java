package seriatim.harness.api;

import java.util.List;
import java.util.Map;

/**
 * A replicated store that {@code --system} can name. Implementations are found by {@link
 * java.util.ServiceLoader}.
 */
public interface SystemUnderTest {
  /** The name that {@code --system} takes: lower-case letters, digits and dashes. */
  String name();

  /** The names that {@code --algorithm} takes, the default first. Empty if there is no choice. */
  default List<String> algorithms() {
    return List.of();
  }

  /** The names that {@code --bug} takes: faults that the system can plant in itself. */
  default List<String> bugs() {
    return List.of();
  }

  /** The names that {@code --set} takes, each with its default. */
  default Map<String, String> options() {
    return Map.of();
  }

  /**
   * Prepares one test.
   *
   * @throws UsageException if the settings do not suit this system
   */
  Db configure(Settings settings);
}
