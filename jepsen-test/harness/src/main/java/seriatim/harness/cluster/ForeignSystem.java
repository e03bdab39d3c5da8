package seriatim.harness.cluster;

import java.time.Duration;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;

/** A system that the user brings as programs, with no adapter: a folder, or a Maelstrom node. */
public interface ForeignSystem extends SystemUnderTest, Preferences {
  /**
   * A node that never answers is a common mistake in a new folder, and should not cost a minute.
   */
  @Override
  default Duration startTimeout(ClusterProvider provider) {
    return provider.defaultStartTimeout().dividedBy(4);
  }

  @Override
  ForeignDb configure(Settings settings);
}
