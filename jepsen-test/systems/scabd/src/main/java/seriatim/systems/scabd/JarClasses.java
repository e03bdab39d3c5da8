package seriatim.systems.scabd;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import seriatim.harness.cli.Subcommand;

/**
 * Loads this module a second time, linked to the classes of a given node jar in place of the
 * built-in ones. The harness stays shared, so its types can pass between the two copies.
 */
public final class JarClasses extends URLClassLoader {
  private static final String NAME_PREFIX = "node jar ";
  private static final List<String> OWN_PACKAGES =
      List.of("seriatim.node.", "io.netty.", "seriatim.systems.scabd.");
  private static final Optional<NodeJar> LINKED =
      Optional.ofNullable(JarClasses.class.getClassLoader().getName())
          .filter(name -> name.startsWith(NAME_PREFIX))
          .map(name -> NodeJar.at(Path.of(name.substring(NAME_PREFIX.length()))));

  static {
    registerAsParallelCapable();
  }

  private JarClasses(Path jar) throws IOException {
    super(
        NAME_PREFIX + jar,
        new URL[] {
          JarClasses.class.getProtectionDomain().getCodeSource().getLocation(), jar.toUri().toURL()
        },
        JarClasses.class.getClassLoader());
  }

  /** The jar that this copy of the module is linked to, unless it has the built-in node. */
  public static Optional<NodeJar> linked() {
    return LINKED;
  }

  /** Makes a new object of the same class as {@code original}, but linked to the jar. */
  static <T> T twin(NodeJar jar, Class<T> shared, T original) {
    try {
      Class<?> type = new JarClasses(jar.path()).loadClass(original.getClass().getName());
      return shared.cast(type.getConstructor().newInstance());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot load this module again", e);
    }
  }

  /** Runs a command again with the same arguments, linked to the jar, and returns its exit code. */
  public static int rerun(NodeJar jar, CommandSpec command) throws Exception {
    CommandLine first = command.commandLine();
    Subcommand twin = twin(jar, Subcommand.class, (Subcommand) command.userObject());
    List<String> words = first.getParseResult().originalArgs();
    new CommandLine(twin)
        .setExpandAtFiles(false)
        .setOut(first.getOut())
        .setErr(first.getErr())
        .parseArgs(words.subList(1, words.size()).toArray(String[]::new));
    return twin.call();
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (OWN_PACKAGES.stream().noneMatch(name::startsWith)) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }
}
