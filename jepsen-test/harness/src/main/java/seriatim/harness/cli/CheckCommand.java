package seriatim.harness.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.HistoryReader;
import seriatim.checker.MalformedHistoryException;
import seriatim.checker.Model;
import seriatim.checker.OutOfBudgetException;
import seriatim.checker.Result;
import seriatim.harness.api.UsageException;
import seriatim.harness.report.Report;
import seriatim.harness.util.Shell;

/** Checks history files, and prints one verdict for each. */
@Command(
    name = "check",
    description = "Checks register histories, and proves each verdict.",
    footer =
        "%nPrints VERDICT<TAB>FILE for each file: valid, invalid, unknown or error.%n"
            + "Explanations go to standard error. The exit code is that of the worst:%n"
            + "254 error, 1 invalid, 2 unknown, 0 valid.")
public final class CheckCommand implements Subcommand {
  private record Checked(History history, Result result) {}

  private static final double DEFAULT_LIMIT_SECONDS = 300;
  private static final List<Integer> BEST_TO_WORST =
      List.of(
          ExitCode.VALID,
          ExitCode.UNKNOWN,
          ExitCode.INVALID,
          ExitCode.BAD_INPUT,
          ExitCode.TOOL_FAILED);

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "sequential (the default) or linearizable.")
  private Model model = Model.SEQUENTIAL;

  @Mixin private ReadOptions reading = new ReadOptions();

  @Option(
      names = "--time-limit",
      paramLabel = "S",
      description = "Seconds for each file, reading included. Default: 300.")
  private double timeLimitSeconds = DEFAULT_LIMIT_SECONDS;

  @Option(
      names = "--proofs",
      paramLabel = "DIR",
      description = "Write each proof to DIR/<file's name>.proof.json.")
  private @Nullable Path proofs;

  @Option(
      names = "--report",
      paramLabel = "DIR",
      description = "Write a page that explains each verdict to DIR/<file's name>.html.")
  private @Nullable Path reports;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "A history, a run's folder, or - for standard input.")
  private List<String> files = new ArrayList<>();

  private final InputStream in;
  private final PrintStream out;
  private final PrintStream err;

  /** Prints UTF-8 whatever the locale, so that text from a history is never mangled. */
  public CheckCommand() {
    this(
        System.in,
        new PrintStream(System.out, true, UTF_8),
        new PrintStream(System.err, true, UTF_8));
  }

  CheckCommand(InputStream in, PrintStream out, PrintStream err) {
    this.in = in;
    this.out = out;
    this.err = err;
  }

  /**
   * The command for {@code check [--model MODEL] FILE...}, or empty for any other arguments.
   * Setting up the full parser takes as long as checking some ten thousand operations.
   */
  static Optional<CheckCommand> ofPlain(List<String> arguments) {
    if (arguments.size() < 2 || !arguments.get(0).equals("check")) {
      return Optional.empty();
    }
    CheckCommand command = new CheckCommand();
    command.files = arguments.subList(1, arguments.size());
    for (Model each : Model.values()) {
      if (arguments.size() > 3
          && arguments.get(1).equals("--model")
          && arguments.get(2).equals(each.name().toLowerCase(Locale.ROOT))) {
        command.model = each;
        command.files = arguments.subList(3, arguments.size());
      }
    }
    boolean plain = command.files.stream().noneMatch(file -> file.startsWith("-"));
    return plain ? Optional.of(command) : Optional.empty();
  }

  @Override
  public Integer call() {
    if (Double.isNaN(timeLimitSeconds) || timeLimitSeconds <= 0) {
      throw new UsageException("--time-limit must be a number of seconds above 0");
    }
    if (files.indexOf("-") != files.lastIndexOf("-")) {
      throw new UsageException("standard input (-) can be read only once");
    }
    reading.reader("-"); // Refuses bad options before any file is judged.
    OutputFolder proofFolder =
        proofs == null ? null : new OutputFolder("--proofs", proofs, ".proof.json");
    OutputFolder reportFolder =
        reports == null ? null : new OutputFolder("--report", reports, ".html");
    int worst = 0;
    for (String file : files) {
      worst = Math.max(worst, BEST_TO_WORST.indexOf(judge(file, proofFolder, reportFolder)));
    }
    return BEST_TO_WORST.get(worst);
  }

  private int judge(
      String file, @Nullable OutputFolder proofFolder, @Nullable OutputFolder reportFolder) {
    String name = printable(file);
    try {
      Path proof = proofFolder == null ? null : proofFolder.claim(file);
      Path report = reportFolder == null ? null : reportFolder.claim(file);
      boolean saved = proof == null || save(proof, null);
      boolean reportable = report != null && save(report, null);
      Checked checked =
          check(file, reading.reader(file), message -> err.println(name + ": " + message));
      Result result = checked.result();
      if (result.ambiguous()) {
        return error(name, name + ": " + result.whyUnknown().orElseThrow(), ExitCode.BAD_INPUT);
      }
      saved = saved && (proof == null || save(proof, result.proofJson()));
      out.println(result.verdict() + "\t" + name);
      err.println(name + ": " + result.explanation());
      if (proof != null && !proof.endsWith(Path.of(file).getFileName() + ".proof.json")) {
        err.println(name + ": its proof is " + printable(proof.toString()));
      }
      if (report != null && reportable) {
        saveReport(report, file, checked);
      }
      return !saved ? ExitCode.TOOL_FAILED : ExitCode.of(result.verdict());
    } catch (MalformedHistoryException e) {
      return error(name, String.valueOf(e.getMessage()), ExitCode.BAD_INPUT);
    } catch (IOException e) {
      return error(name, name + ": cannot read it: " + cause(e), ExitCode.BAD_INPUT);
    } catch (InvalidPathException e) {
      return error(name, name + ": cannot use this path: " + e.getReason(), ExitCode.BAD_INPUT);
    } catch (RuntimeException e) {
      e.printStackTrace(err);
      return error(name, name + ": the checker itself failed", ExitCode.TOOL_FAILED);
    }
  }

  private Checked check(String file, HistoryReader base, Consumer<String> say) throws IOException {
    long beganNanos = System.nanoTime();
    Duration limit = Duration.ofNanos((long) (timeLimitSeconds * 1e9));
    History history;
    try {
      history = HistoryInput.read(file, in, base.progress(say), limit);
    } catch (TimeoutException e) {
      return unread("time ran out while reading");
    } catch (OutOfBudgetException e) {
      return unread(String.valueOf(e.getMessage()));
    }
    history.warnings().forEach(warning -> say.accept("warning: " + warning));
    Duration left = limit.minusNanos(System.nanoTime() - beganNanos);
    return new Checked(history, Checker.of(model).timeLimit(left).progress(say).check(history));
  }

  private Checked unread(String why) {
    return new Checked(History.builder().build(), Result.unknown(model, why));
  }

  /** A report that cannot be written is told of, and leaves the verdict and exit code alone. */
  private void saveReport(Path report, String file, Checked checked) {
    String path = printable(report.toString());
    try {
      String html =
          Report.ofHistory(
              file, checked.history(), reading.initial(), model, checked.result(), rerun(file));
      if (save(report, html)) {
        err.println(printable(file) + ": its report is " + path);
      }
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      err.println("seriatim: cannot write " + path + ": " + printable(e.toString()));
    }
  }

  private String rerun(String file) {
    List<String> words = new ArrayList<>();
    words.add(System.getProperty("seriatim.command", "./seriatim"));
    words.add("check");
    if (model != Model.SEQUENTIAL) {
      words.add("--model=" + model.name().toLowerCase(Locale.ROOT));
    }
    words.addAll(reading.words());
    if (Double.compare(timeLimitSeconds, DEFAULT_LIMIT_SECONDS) != 0) {
      words.add("--time-limit=" + timeLimitSeconds);
    }
    words.add(file.startsWith("-") && !file.equals("-") ? "./" + file : file);
    return Shell.join(words);
  }

  /** Writes a file, or with no text removes an older one, which must not outlive an error. */
  private boolean save(Path file, @Nullable String text) {
    try {
      if (text == null) {
        Files.deleteIfExists(file);
      } else {
        Files.write(file, text.getBytes(UTF_8));
      }
      return true;
    } catch (IOException e) {
      err.println("seriatim: cannot write " + printable(file.toString()) + ": " + cause(e));
      return false;
    }
  }

  private int error(String name, String message, int exitCode) {
    out.println("error\t" + name);
    err.println(message);
    return exitCode;
  }

  static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    return printable(
        String.valueOf(e instanceof FileSystemException f ? f.getReason() : e.getMessage()));
  }

  /** Keeps a name on one line and in one column, and the terminal safe from it. */
  private static String printable(String name) {
    StringBuilder safe = new StringBuilder();
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      safe.append(Character.isISOControl(c) ? String.format("\\u%04x", (int) c) : c);
    }
    return safe.toString();
  }
}
