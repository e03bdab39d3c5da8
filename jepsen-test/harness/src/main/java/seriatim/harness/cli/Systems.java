package seriatim.harness.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;
import seriatim.harness.folder.FolderSystem;
import seriatim.harness.maelstrom.MaelstromSystem;

/** The systems that {@code --system} can name, and the choices that they offer. */
public final class Systems {
  /** The user's choices, as a system sees them. */
  public record Choices(
      List<String> members,
      Optional<String> algorithm,
      Optional<Path> nodeJar,
      Optional<Path> upgradeFrom,
      Optional<String> bug,
      Map<String, String> options,
      Duration opTimeout,
      boolean isBenchmark,
      long seed)
      implements Settings {
    /** The choices for a benchmark, which runs the system as it was built. */
    public static Choices forBenchmark(
        List<String> members,
        Optional<String> algorithm,
        Map<String, String> options,
        Duration opTimeout) {
      return new Choices(
          members,
          algorithm,
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          options,
          opTimeout,
          /* isBenchmark= */ true,
          0);
    }

    @Override
    public Path home() {
      return Path.of(
          Objects.requireNonNull(
              System.getProperty("seriatim.home"), "the launcher sets seriatim.home"));
    }
  }

  private Systems() {}

  /** The system of this name, or with a slash the one in that folder. */
  public static SystemUnderTest named(String name) {
    if (name.contains("/") || name.equals(".") || name.equals("..")) {
      return new FolderSystem(Path.of(name));
    }
    List<SystemUnderTest> all =
        ServiceLoader.load(SystemUnderTest.class).stream()
            .map(ServiceLoader.Provider::get)
            .toList();
    return all.stream()
        .filter(system -> system.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new UsageException(
                    "--system does not know '"
                        + name
                        + "'. Choose from: "
                        + Stream.concat(
                                all.stream().map(SystemUnderTest::name),
                                Stream.of(MaelstromSystem.NAME))
                            .sorted()
                            .collect(Collectors.joining(", "))
                        + ". A folder needs a slash, as in ./"
                        + name
                        + ", and SERIATIM_CLASSPATH adds an adapter."));
  }

  /** As the other form, with the value of {@code --bin}. */
  public static SystemUnderTest named(String name, @Nullable Path program) {
    if (name.equals(MaelstromSystem.NAME) != (program != null)) {
      throw new UsageException(
          "--system maelstrom and --bin go together: --bin names the node's program");
    }
    return program != null ? new MaelstromSystem(program) : named(name);
  }

  /** The algorithm asked for, or else the system's default. */
  public static Optional<String> algorithm(SystemUnderTest system, @Nullable String asked) {
    return choice(system, "--algorithm", asked, system.algorithms())
        .or(() -> system.algorithms().stream().findFirst());
  }

  /** The bug asked for, if any. */
  public static Optional<String> bug(SystemUnderTest system, @Nullable String asked) {
    return choice(system, "--bug", asked, system.bugs());
  }

  /** The system's options, after these values of {@code --set}. */
  public static Map<String, String> options(SystemUnderTest system, List<String> assignments) {
    Map<String, String> options = new TreeMap<>(system.options());
    for (String assignment : assignments) {
      int equals = assignment.indexOf('=');
      if (equals < 1) {
        throw new UsageException("--set takes NAME=VALUE, not '" + assignment + "'");
      }
      String name = assignment.substring(0, equals);
      if (options.replace(name, assignment.substring(equals + 1)) == null) {
        throw new UsageException(
            "--set does not know '"
                + name
                + "': "
                + system.name()
                + (options.isEmpty()
                    ? " has no options"
                    : " has only " + String.join(", ", options.keySet()))
                + ". A folder lists its own under [options] in system.toml.");
      }
    }
    return Collections.unmodifiableMap(options);
  }

  private static Optional<String> choice(
      SystemUnderTest system, String flag, @Nullable String asked, List<String> known) {
    if (asked != null && !known.contains(asked)) {
      throw new UsageException(
          known.isEmpty()
              ? system.name() + " takes no " + flag
              : flag + " does not know '" + asked + "'. Choose from: " + String.join(", ", known));
    }
    return Optional.ofNullable(asked);
  }
}
