package seriatim.harness.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds what would keep a user's program from starting, before it fails in a puzzling way. */
public final class Programs {
  private static final int HEAD_BYTES = 1 << 16;
  private static final Pattern SHELL = Pattern.compile("(.*[/ ])?(ba|da|k|z)?sh( .*)?");

  private Programs() {}

  /** Why this file cannot be run as a program, with the cure. */
  public static Optional<String> obstacle(Path file) {
    if (!Files.isRegularFile(file)) {
      return Optional.of("there is no file " + file + ". Build it, or correct its name.");
    }
    if (!Files.isExecutable(file)) {
      return Optional.of(
          file + " is not executable. Run: chmod +x " + Shell.quote(file.toString()));
    }
    return lineEnds(file, /* readByShell= */ false);
  }

  public static boolean isShell(String command) {
    return SHELL.matcher(command).matches();
  }

  /**
   * Says so if Windows line ends break this script. They break a line that names the interpreter,
   * and any line that a shell reads; most other languages take them.
   */
  public static Optional<String> lineEnds(Path file, boolean readByShell) {
    String head = head(file);
    String first = head.substring(0, Math.max(0, head.indexOf('\n')));
    boolean broken =
        head.indexOf('\0') < 0
            && head.contains("\r\n")
            && (readByShell || !first.startsWith("#!") || first.endsWith("\r") || isShell(first));
    return broken
        ? Optional.of(
            file
                + " has Windows line ends (CRLF), which break a script. Run: sed -i 's/\\r$//' "
                + Shell.quote(file.toString()))
        : Optional.empty();
  }

  /** Whether the file names its interpreter, or is called a shell script. */
  public static boolean isScript(Path file) {
    return file.toString().endsWith(".sh") || head(file).startsWith("#!");
  }

  /** The start of the file with no byte order mark, or nothing if it cannot be read. */
  private static String head(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(HEAD_BYTES), UTF_8).replaceFirst("^\\x{FEFF}", "");
    } catch (IOException leftForTheStartToReport) {
      return "";
    }
  }
}
