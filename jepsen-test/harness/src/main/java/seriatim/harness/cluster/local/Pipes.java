package seriatim.harness.cluster.local;

import java.io.Closeable;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.util.Shell;

/**
 * Named pipes to the standard streams of a program that a local agent starts.
 *
 * <p>Until {@link #close}, this holds both ends of each, so that nobody has to wait to open one.
 * After it, the streams end when the program has. Whoever takes a stream closes it.
 */
public final class Pipes implements Closeable {
  private static final AtomicLong NAMES = new AtomicLong();

  /** By the number of their stream. */
  private final List<File> files = new ArrayList<>();

  private final List<RandomAccessFile> holds = new ArrayList<>();
  private final FileInputStream unread;

  /** Makes them in {@code folder}. Without {@code errors}, standard error stays as it is. */
  public Pipes(Path folder, boolean errors) throws IOException {
    String name = ".pipe-" + NAMES.incrementAndGet() + "-";
    List<String> mkfifo = new ArrayList<>(List.of("mkfifo", "-m", "600"));
    for (int stream = 0; stream < (errors ? 3 : 2); stream++) {
      files.add(folder.toAbsolutePath().resolve(name + stream).toFile());
      mkfifo.add(files.get(stream).getPath());
    }
    Output.of(new ProcessBuilder(mkfifo), Duration.ofMinutes(1), "")
        .orThrow("cannot make named pipes in " + folder);
    for (File file : files) {
      holds.add(new RandomAccessFile(file, "rw"));
    }
    unread = new FileInputStream(holds.get(0).getFD());
  }

  /** The command, with its streams led into the pipes. */
  public List<String> around(List<String> command) {
    StringBuilder script = new StringBuilder("exec");
    for (int stream = 0; stream < files.size(); stream++) {
      script
          .append(' ')
          .append(stream)
          .append(stream == 0 ? '<' : '>')
          .append(Shell.quote(files.get(stream).getPath()));
    }
    return Stream.concat(Stream.of("sh", "-c", script + " && exec \"$@\"", "sh"), command.stream())
        .toList();
  }

  public OutputStream input() throws IOException {
    return new FileOutputStream(files.get(0));
  }

  public InputStream output() throws IOException {
    return new FileInputStream(files.get(1));
  }

  public InputStream errors() throws IOException {
    return new FileInputStream(files.get(2));
  }

  /** Whether the program has yet to read some of its input. */
  public boolean hasUnreadInput() {
    try {
      return unread.available() > 0;
    } catch (IOException closed) {
      return false;
    }
  }

  /** Lets the program see the end of its input, once the stream from {@link #input} is closed. */
  public void releaseInput() throws IOException {
    holds.get(0).close();
  }

  @Override
  public void close() throws IOException {
    for (int stream = 0; stream < files.size(); stream++) {
      holds.get(stream).close();
      Files.deleteIfExists(files.get(stream).toPath());
    }
  }
}
