package seriatim.harness.folder;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import seriatim.harness.api.UsageException;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Programs;

/**
 * Copies a user's folder with its subfolders, links and executable bits. It leaves out {@code .git}
 * and stored runs, and takes the byte order mark off a script, where it would hide the first line.
 */
final class FolderCopy {
  private static final byte[] MARK = {(byte) 0xef, (byte) 0xbb, (byte) 0xbf};

  private final Path source;
  private final Path target;
  private final boolean travels;
  private final Set<Path> entered = new HashSet<>();

  private FolderCopy(Path source, Path target, boolean travels) {
    this.source = source;
    this.target = target;
    this.travels = travels;
  }

  /**
   * Makes {@code target}.
   *
   * @param travels whether the copy is for another machine, so that a link that leads out of the
   *     folder must give way to what it leads to
   * @throws UsageException if a file cannot be read
   */
  static void make(Path source, Path target, boolean travels) throws IOException {
    try {
      FolderCopy copy = new FolderCopy(source.toRealPath(), target, travels);
      copy.copy(copy.source, target);
    } catch (AccessDeniedException e) {
      throw new UsageException(
          "cannot copy "
              + e.getFile()
              + ": permission denied. Make it readable, or move it out of "
              + source
              + ".");
    }
  }

  private void copy(Path from, Path to) throws IOException {
    if (Files.isSymbolicLink(from)) {
      copyLink(from, to);
    } else if (Files.isDirectory(from)) {
      copyFolder(from, to);
    } else if (Files.isRegularFile(from)) {
      copyFile(from, to);
    }
  }

  private void copyFolder(Path from, Path to) throws IOException {
    Files.createDirectory(to);
    entered.add(from);
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(from)) {
      for (Path entry : entries) {
        String name = entry.getFileName().toString();
        if (!name.equals(".git") && !RunFolder.isTimeName(name)) {
          copy(entry, to.resolve(entry.getFileName()));
        }
      }
    }
    entered.remove(from);
  }

  private void copyLink(Path link, Path to) throws IOException {
    if (!Files.exists(link)) {
      Files.createSymbolicLink(to, Files.readSymbolicLink(link));
      return;
    }
    Path real = link.toRealPath();
    if (real.startsWith(source)) {
      Path inCopy = target.resolve(source.relativize(real));
      Files.createSymbolicLink(to, Path.of(".").resolve(to.resolveSibling("").relativize(inCopy)));
    } else if (travels && entered.stream().noneMatch(folder -> folder.startsWith(real))) {
      copy(real, to);
    } else {
      Files.createSymbolicLink(to, real);
    }
  }

  private static void copyFile(Path from, Path to) throws IOException {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(from))) {
      in.mark(MARK.length);
      boolean marked = Arrays.equals(in.readNBytes(MARK.length), MARK);
      if (!(marked && (Programs.isScript(from) || Files.isExecutable(from)))) {
        in.reset();
      }
      Files.copy(in, to);
    }
    Set<PosixFilePermission> mode = new HashSet<>(Files.getPosixFilePermissions(from));
    mode.addAll(Set.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE));
    if (Files.isExecutable(from)) {
      mode.add(PosixFilePermission.OWNER_EXECUTE);
    }
    Files.setPosixFilePermissions(to, mode);
  }
}
