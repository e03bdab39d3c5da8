package seriatim.harness.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import seriatim.harness.api.UsageException;

/** One run's files: {@code STORE/<name>/<time>/}. */
public record RunFolder(Path path) {
  /** The line of the harness's log whose time is the history's time 0. */
  public static final String TIME_ZERO = "the history's clock starts";

  public static final String RESULTS = "results.json";

  private static final String DESCRIPTION = "test.json";
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  /** Whether a folder of this name is one that a command made in a store. */
  public static boolean isTimeName(String name) {
    return name.matches("[0-9]{8}T[0-9]{6}\\.[0-9]{3}Z");
  }

  /** Whether {@code name} is safe as one folder's name. */
  public static boolean isPlainName(String name) {
    return PLAIN_NAME.matcher(name).matches();
  }

  /**
   * Makes a new folder that holds the description, and points {@code STORE/latest} at it.
   *
   * @throws UsageException if the store cannot be written
   */
  public static RunFolder create(Path store, Description description) {
    RunFolder folder = begin(store, description);
    folder.makeLatest(store);
    return folder;
  }

  /** As {@link #create}, but {@code STORE/latest} stays as it is, since the run may be refused. */
  public static RunFolder begin(Path store, Description description) {
    try {
      RunFolder folder =
          new RunFolder(claim(store.resolve(description.name()), description.started()));
      folder.write(DESCRIPTION, Json.document(description.toData()));
      return folder;
    } catch (IOException e) {
      throw unwritable(store, e);
    }
  }

  /** Points {@code STORE/latest} at this folder, in one step. */
  public void makeLatest(Path store) {
    Path link = store.resolve(".latest-" + UUID.randomUUID());
    try {
      Files.createSymbolicLink(link, store.relativize(path));
      try {
        Files.move(link, store.resolve("latest"), StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(link);
      }
    } catch (IOException e) {
      throw unwritable(store, e);
    }
  }

  /** Removes the folder of a run that never began, unless a node or a host has left word in it. */
  public boolean discardIfBlank() throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(path)) {
      files = all.sorted(Comparator.reverseOrder()).toList();
    }
    Set<Path> own = Set.of(path.resolve(DESCRIPTION), harnessLog());
    for (Path file : files) {
      if (!own.contains(file) && !Files.isDirectory(file) && file.toFile().length() > 0) {
        return false;
      }
    }
    for (Path file : files) {
      Files.delete(file);
    }
    return true;
  }

  /** Makes the store, so that long work does not end in finding that it cannot be written. */
  public static void prepare(Path store) {
    try {
      makeFolder(store);
      Files.delete(Files.createTempFile(store, ".probe", ""));
    } catch (IOException e) {
      throw unwritable(store, e);
    }
  }

  /** Makes {@code STORE/test-all/<time>/}, for the files that sum up a suite of runs. */
  public static Path createForSuite(Path store, Instant started) {
    return createFor("test-all", store, started);
  }

  /** Makes {@code STORE/<command>/<time>/}, which is not a run's folder. */
  public static Path createFor(String command, Path store, Instant started) {
    try {
      return claim(store.resolve(command), started);
    } catch (IOException e) {
      throw unwritable(store, e);
    }
  }

  /** Unlike {@link Files#createDirectories} on Java 17, this accepts a link to a folder. */
  public static void makeFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      makeFolder(Objects.requireNonNull(folder.toAbsolutePath().getParent()));
      Files.createDirectories(folder);
    }
  }

  private static UsageException unwritable(Path store, IOException cause) {
    return new UsageException(
        "cannot write to the store " + store + " (" + cause + "). Choose another with --store.");
  }

  private static Path claim(Path group, Instant started) throws IOException {
    makeFolder(group);
    try {
      return Files.createDirectory(group.resolve(TIME.format(started)));
    } catch (FileAlreadyExistsException takenByAnotherRun) {
      return claim(group, started.plusMillis(1));
    }
  }

  /**
   * The run at {@code path}, with links resolved.
   *
   * @throws UsageException if there is none
   */
  public static RunFolder open(Path path) throws IOException {
    if (!isRun(path)) {
      throw new UsageException(
          path
              + " is not a run's folder: it has no "
              + DESCRIPTION
              + ". For a history alone, use `check`.");
    }
    return new RunFolder(path.toRealPath());
  }

  public static boolean isRun(Path path) {
    return Files.isRegularFile(path.resolve(DESCRIPTION));
  }

  public Description description() throws IOException {
    return Description.from(Json.read(path.resolve(DESCRIPTION)));
  }

  public Path history() {
    return path.resolve("history.edn");
  }

  public Path harnessLog() {
    return path.resolve("harness.log");
  }

  /** The node's log. Its folder may not exist yet. */
  public Path nodeLog(String node) {
    return path.resolve(node).resolve("node.log").toAbsolutePath();
  }

  /** What a folder's client processes have logged. Its folder may not exist. */
  public Path clientLog() {
    return path.resolve("clients").resolve("client.log").toAbsolutePath();
  }

  /** Replaces a file in one step, so that no reader sees half of it. */
  public void write(String name, String text) throws IOException {
    Path draft =
        Files.write(path.resolve("." + name + "-" + UUID.randomUUID()), text.getBytes(UTF_8));
    Files.move(draft, path.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }
}
