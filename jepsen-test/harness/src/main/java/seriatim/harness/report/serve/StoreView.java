package seriatim.harness.report.serve;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import seriatim.harness.api.UsageException;
import seriatim.harness.report.RunIndex.Entry;
import seriatim.harness.store.Description;
import seriatim.harness.store.Fields;
import seriatim.harness.store.Json;
import seriatim.harness.store.RunFolder;

/** A view of a store in which nothing outside it exists, wherever its links lead. */
final class StoreView {
  private final Path root;

  StoreView(Path folder) throws IOException {
    root = folder.toRealPath();
  }

  Path root() {
    return root;
  }

  /** The file or folder at a path that starts with a slash, with links resolved. */
  Optional<Path> find(String path) {
    try {
      Path file = root.resolve("." + path).normalize();
      return file.startsWith(root) ? inside(file) : Optional.empty();
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** What a folder holds, by name. */
  List<Path> list(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> inside(file).isPresent()).sorted().toList();
    }
  }

  /** Every run, newest first. */
  List<Entry> runs() throws IOException {
    List<Entry> runs = new ArrayList<>();
    for (Path group : list(root)) {
      // A link such as `latest` leads to a run that has a place of its own.
      if (isFolder(group) && Files.isReadable(group)) {
        for (Path run : list(group)) {
          if (isFolder(run) && inside(run.resolve("test.json")).isPresent()) {
            runs.add(entry(run));
          }
        }
      }
    }
    runs.sort(
        Comparator.comparing(
                (Entry run) -> run.description().map(Description::started).orElse(Instant.MIN))
            .reversed());
    return runs;
  }

  private Entry entry(Path run) {
    Optional<Description> description = Optional.empty();
    try {
      description = Optional.of(new RunFolder(run).description());
      Optional<Path> file = inside(run.resolve(RunFolder.RESULTS));
      if (file.isEmpty()) {
        String why = "It is still running, or was cut short: `seriatim analyze` judges it.";
        return new Entry("no results", why, description, Optional.of(run));
      }
      Fields results = Json.read(file.get());
      return new Entry(results.string("verdict"), decisive(results), description, Optional.of(run));
    } catch (IOException | UsageException e) {
      return new Entry("unreadable", String.valueOf(e.getMessage()), description, Optional.of(run));
    }
  }

  /** The checks that kept a run from being valid. */
  private static String decisive(Fields results) {
    String verdict = results.string("verdict");
    Fields checks = results.fields("checks");
    return checks.names().stream()
        .filter(name -> !verdict.equals("valid") && checks.fields(name).flag("required"))
        .filter(name -> checks.fields(name).string("verdict").equals(verdict))
        .collect(Collectors.joining(", "));
  }

  private static boolean isFolder(Path path) {
    return Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS);
  }

  /** Leaves out pipes and devices too, which could block a reader for ever. */
  private Optional<Path> inside(Path path) {
    try {
      return Optional.of(path.toRealPath())
          .filter(real -> real.startsWith(root))
          .filter(real -> Files.isRegularFile(real) || Files.isDirectory(real));
    } catch (IOException missing) {
      return Optional.empty();
    }
  }
}
