package seriatim.harness.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import seriatim.harness.api.UsageException;
import seriatim.harness.store.RunFolder;

/** Names each input's proof or report, so that none of one command overwrites another. */
final class OutputFolder {
  private final Path folder;
  private final String suffix;
  private final Set<String> taken = new HashSet<>();

  OutputFolder(String flag, Path folder, String suffix) {
    this.folder = folder;
    this.suffix = suffix;
    try {
      RunFolder.makeFolder(folder);
    } catch (IOException e) {
      throw new UsageException(
          flag + ": cannot make the folder " + folder + ": " + CheckCommand.cause(e));
    }
  }

  /** {@code NAME} with the suffix for the first input with a name, then {@code NAME.2}. */
  Path claim(String input) {
    Path last = Path.of(input).toAbsolutePath().normalize().getFileName();
    String name = input.equals("-") ? "stdin" : last == null ? "history" : last.toString();
    String free = name;
    // Some file systems ignore case.
    for (int copy = 2; !taken.add(free.toLowerCase(Locale.ROOT)); copy++) {
      free = name + "." + copy;
    }
    return folder.resolve(free + suffix);
  }
}
