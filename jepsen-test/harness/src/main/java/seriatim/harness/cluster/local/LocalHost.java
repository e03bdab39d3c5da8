package seriatim.harness.cluster.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import seriatim.harness.cluster.Host;
import seriatim.harness.util.Shell;

/** A node as a process on this machine. */
final class LocalHost implements Host {
  /** A member's port, by name. */
  record Port(String member, String name) {}

  private static final Duration COMMAND_TIMEOUT = Duration.ofMinutes(5);
  private static final int TAIL_BYTES = 2000;

  private final String id;
  private final Path folder;
  private final Path log;
  private final InetSocketAddress clientAddress;
  private final Map<Port, InetSocketAddress> peerAddresses;
  private volatile @Nullable Supervised process;
  private boolean closed;

  LocalHost(
      String id,
      Path log,
      InetSocketAddress clientAddress,
      Map<Port, InetSocketAddress> peerAddresses)
      throws IOException {
    this.id = id;
    this.log = log;
    this.folder = Files.createDirectories(log.resolveSibling("work"));
    this.clientAddress = clientAddress;
    this.peerAddresses = peerAddresses;
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public InetSocketAddress clientAddress() {
    return clientAddress;
  }

  @Override
  public InetSocketAddress peerAddress(String member, String port) {
    return Objects.requireNonNull(
        peerAddresses.get(new Port(member, port)), "no such member or peer port");
  }

  @Override
  public String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  @Override
  public void upload(Path file, String name) throws IOException {
    Files.copy(file, vacate(name));
  }

  @Override
  public void write(String name, String text) throws IOException {
    Path file =
        Files.createFile(
            vacate(name),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    Files.writeString(file, text);
  }

  private Path vacate(String name) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    Files.deleteIfExists(file);
    return file;
  }

  @Override
  public void run(List<String> command) throws IOException {
    int status = new Supervised(command, folder, log).await(COMMAND_TIMEOUT);
    if (status != 0) {
      throw new IOException(
          id + ": `" + Shell.join(command) + "` exited with " + status + ":\n" + logTail());
    }
  }

  @Override
  public synchronized void start(List<String> command) throws IOException {
    if (closed) {
      throw new IOException(id + " is torn down");
    }
    process = new Supervised(command, folder, log);
  }

  @Override
  public boolean kill() throws IOException {
    Supervised current = process;
    return current != null && current.kill();
  }

  @Override
  public boolean pause() throws IOException {
    Supervised current = process;
    return current != null && current.pause();
  }

  @Override
  public void resume() throws IOException {
    Supervised current = process;
    if (current != null) {
      current.resume();
    }
  }

  @Override
  public OptionalInt ownExit() throws IOException {
    Supervised current = process;
    return current == null ? OptionalInt.empty() : current.ownExit();
  }

  @Override
  public void wipe() throws IOException {
    deleteFolder();
    Files.createDirectory(folder);
  }

  @Override
  public String logTail() throws IOException {
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(Math.max(0, Files.size(log) - TAIL_BYTES));
      return new String(in.readNBytes(TAIL_BYTES), UTF_8).strip();
    }
  }

  /** Kills the process and removes all but the log. */
  synchronized void close() throws IOException {
    closed = true;
    kill();
    deleteFolder();
  }

  private void deleteFolder() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
