package seriatim.harness.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.analysis.Results;
import seriatim.harness.report.Report;
import seriatim.harness.report.Summary;
import seriatim.harness.store.RunFolder;

/** {@code seriatim analyze}. */
@Command(
    name = "analyze",
    description = "Check a stored run again, also one that was cut short, and exit by its verdict.")
public final class AnalyzeCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "RUN",
      description = "A run's folder. Default: the store's latest.")
  private @Nullable Path run;

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "Where runs are kept. Default: store.")
  private Path store = Path.of("store");

  @Override
  public Integer call() throws IOException {
    RunFolder folder = RunFolder.open(run != null ? run : store.resolve("latest"));
    PrintWriter out = spec.commandLine().getOut();
    out.println("Analyzing " + folder.description().headline());
    if (Files.isWritable(folder.path())) {
      return ExitCode.of(analyze(folder, out).verdict());
    }
    out.println(
        "The folder is read-only, so its results and its report stay as they are. To get new ones, analyze a copy.");
    return ExitCode.of(summarize(Analysis.withoutWriting(folder), folder, out).verdict());
  }

  /** Judges a stored run, writes its results and prints their summary. */
  static Results analyze(RunFolder folder, PrintWriter out) throws IOException {
    return summarize(Report.analyze(folder), folder, out);
  }

  private static Results summarize(Results results, RunFolder folder, PrintWriter out) {
    out.print(Summary.of(results, folder));
    out.flush();
    return results;
  }
}
