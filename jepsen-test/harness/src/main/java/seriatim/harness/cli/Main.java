package seriatim.harness.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;
import seriatim.harness.api.UsageException;

/** The {@code seriatim} command. */
@Command(
    name = "seriatim",
    description = "Tests replicated stores for sequential consistency.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    versionProvider = Main.Version.class,
    footer =
        "%nExit codes: 0 valid, 1 invalid, 2 unknown, 254 bad arguments or input,%n"
            + "255 the tool itself failed.")
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    int code = ExitCode.TOOL_FAILED;
    try {
      Optional<CheckCommand> plain = CheckCommand.ofPlain(List.of(args));
      code = plain.isPresent() ? plain.get().call() : commandLine(args).execute(args);
    } catch (RuntimeException | Error e) {
      // Left to the JVM, this would exit with 1, which means "invalid".
      e.printStackTrace(System.err);
    } finally {
      System.exit(code);
    }
  }

  /** The command line for {@code args}. Only the command they name is set up, to start sooner. */
  public static CommandLine commandLine(String... args) {
    List<ServiceLoader.Provider<Subcommand>> all =
        ServiceLoader.load(Subcommand.class).stream().toList();
    List<ServiceLoader.Provider<Subcommand>> named =
        all.stream().filter(c -> args.length > 0 && args[0].equals(nameOf(c.type()))).toList();
    CommandLine line = new CommandLine(new Main());
    (named.isEmpty() ? all : named).forEach(command -> line.addSubcommand(command.get()));
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, unused) -> badArguments(e))
        .setExecutionExceptionHandler((e, command, unused) -> failed(e, command));
  }

  /** The version of this build. */
  public static String version() {
    return Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "dev");
  }

  private static String nameOf(Class<?> command) {
    return command.getAnnotation(Command.class).name();
  }

  private static int badArguments(ParameterException e) {
    CommandLine command = e.getCommandLine();
    command.getErr().println("seriatim: " + e.getMessage());
    UnmatchedArgumentException.printSuggestions(e, command.getErr());
    command.getErr().println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    return ExitCode.BAD_INPUT;
  }

  private static int failed(Exception e, CommandLine command) {
    if (e instanceof UsageException) {
      command.getErr().println("seriatim: " + e.getMessage());
      return ExitCode.BAD_INPUT;
    }
    Throwable cause =
        e instanceof UncheckedIOException
                && e.getCause() != null
                && Objects.equals(e.getMessage(), e.getCause().getMessage())
            ? e.getCause()
            : e;
    if (e instanceof IOException || e instanceof UncheckedIOException) {
      command
          .getErr()
          .println("seriatim: " + (cause.getClass() == IOException.class ? e.getMessage() : e));
    } else {
      e.printStackTrace(command.getErr());
    }
    return ExitCode.TOOL_FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"seriatim " + version()};
    }
  }
}
