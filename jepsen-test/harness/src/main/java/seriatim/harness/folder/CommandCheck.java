package seriatim.harness.folder;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import seriatim.harness.util.Programs;

/**
 * Checks the commands of a folder's {@code system.toml}, as far as that is possible without running
 * them.
 */
record CommandCheck(Path folder) {
  /** Where a command runs, and so what can be known of it here. */
  enum Place {
    HARNESS,
    /** That machine may have other programs than this one. */
    NODE,
    /** The set-up may also have made files. */
    NODE_AFTER_SETUP
  }

  private static final Pattern SCRIPT =
      Pattern.compile("[^-\\s]\\S*\\.(py|rb|js|mjs|pl|sh|php|lua)");
  private static final int SEARCH_DEPTH = 3;

  void check(Section section, String key, Place place) {
    Optional<String> obstacle = section.command(key).flatMap(command -> obstacle(command, place));
    if (obstacle.isPresent()) {
      throw section.bad(key, "cannot run: " + obstacle.get());
    }
  }

  /**
   * A sentence on a script with Windows line ends, for when a failure may come from one that
   * another calls.
   */
  Optional<String> suspectScript() {
    try (Stream<Path> files =
        Files.find(folder, SEARCH_DEPTH, (file, attributes) -> attributes.isRegularFile())) {
      return files
          .filter(
              file ->
                  Programs.isScript(file)
                      && (Files.isExecutable(file) || file.toString().endsWith(".sh")))
          .flatMap(file -> Programs.lineEnds(file, /* readByShell= */ false).stream())
          .findFirst();
    } catch (IOException | UncheckedIOException onlyAHint) {
      return Optional.empty();
    }
  }

  private Optional<String> obstacle(List<String> command, Place place) {
    if (command.stream().anyMatch(word -> word.indexOf('\0') >= 0)) {
      return Optional.of("it holds a NUL character.");
    }
    String program = command.get(0);
    Path file = inFolder(program);
    boolean found = program.contains("/") ? Files.exists(file) : isOnPath(program);
    if (!found && program.contains(" ")) {
      return Optional.of(
          "there is no program called '"
              + program
              + "'. Give each word quotes of its own: [\""
              + program.strip().replaceAll(" +", "\", \"")
              + "\"]");
    }
    if (program.contains("/")) {
      return isKnownHere(program, place) ? Programs.obstacle(file) : Optional.empty();
    }
    if (!found && Files.isRegularFile(file)) {
      return Optional.of(
          program
              + " is not found on the PATH. For the file in the folder, write \"./"
              + program
              + "\".");
    }
    if (!found && place == Place.HARNESS) {
      return Optional.of(program + " is not found on the PATH. Install it, or correct its name.");
    }
    return command.size() > 1 ? scriptObstacle(program, command.get(1), place) : Optional.empty();
  }

  private Optional<String> scriptObstacle(String interpreter, String argument, Place place) {
    Path script = inFolder(argument);
    if (Files.isRegularFile(script)) {
      return Programs.isShell(interpreter)
          ? Programs.lineEnds(script, /* readByShell= */ true)
          : Optional.empty();
    }
    return SCRIPT.matcher(argument).matches() && isKnownHere(argument, place)
        ? Programs.obstacle(script)
        : Optional.empty();
  }

  private boolean isKnownHere(String path, Place place) {
    return place == Place.HARNESS
        || (!path.startsWith("/") && (place == Place.NODE || Files.exists(inFolder(path))));
  }

  private Path inFolder(String path) {
    return folder.resolve(path.replaceFirst("^\\./+", ""));
  }

  /** The agent adds the folders of system programs to the PATH. */
  private static boolean isOnPath(String program) {
    return Arrays.stream(
            (System.getenv("PATH") + ":/usr/local/sbin:/usr/sbin:/sbin").split(":", -1))
        .map(entry -> Path.of(entry, program))
        .anyMatch(
            file -> file.isAbsolute() && Files.isRegularFile(file) && Files.isExecutable(file));
  }
}
