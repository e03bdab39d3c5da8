package seriatim.systems.scabd;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Db;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;
import seriatim.harness.gate.Lane;
import seriatim.systems.scabd.bugs.Bug;

/** {@code --system scabd}. */
public final class ScAbdSystem implements SystemUnderTest, Lane.Source {
  @Override
  public String name() {
    return "scabd";
  }

  @Override
  public List<String> algorithms() {
    return List.of("sc-abd", "mw-abd", "abd");
  }

  @Override
  public List<String> bugs() {
    return Arrays.stream(Bug.values()).map(Bug::label).toList();
  }

  @Override
  public Map<String, String> options() {
    return Map.of(Variation.LAG_OPTION, Variation.BY_SEED);
  }

  @Override
  public Db configure(Settings settings) {
    if (settings.nodeJar().isEmpty() || JarClasses.linked().isPresent()) {
      return new ScAbdDb(settings);
    }
    // The sessions then use that jar's own Java client.
    NodeJar jar = NodeJar.at(settings.nodeJar().orElseThrow());
    try {
      return JarClasses.twin(jar, SystemUnderTest.class, this).configure(settings);
    } catch (LinkageError e) {
      throw new UsageException(jar.path() + " is not a build of the node (" + e + ")");
    }
  }

  @Override
  public List<Lane> lanes(long seed, Optional<Path> nodeJar, Optional<String> bug) {
    return new ScAbdLanes(seed, nodeJar, bug).all();
  }

  /** A node gives up a little before its client does, so that its own answer is tested too. */
  public static long nodeTimeoutMs(Duration opTimeout) {
    return Math.max(1, opTimeout.toMillis() * 4 / 5);
  }

  /** The completion for a bad outcome that the node's client gave this reason for. */
  public static Completion failure(boolean unknown, String reason) {
    boolean timedOut = reason.contains("timed out") || reason.contains("no majority answered");
    String error = timedOut ? Completion.TIMEOUT : reason;
    return unknown ? Completion.info(error) : Completion.fail(error);
  }

  /** What an algorithm guarantees on a cluster of these members. */
  public static Promises promises(String algorithm, List<String> members) {
    Promises promises =
        switch (algorithm) {
          case "abd" -> Promises.linearizable().withSingleWriter(members.get(0));
          case "mw-abd" -> Promises.linearizable();
          default -> Promises.sequential();
        };
    return promises.withLogicalTimes();
  }
}
