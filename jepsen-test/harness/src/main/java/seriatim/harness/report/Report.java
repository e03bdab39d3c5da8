package seriatim.harness.report;

import java.io.IOException;
import java.nio.file.Files;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Operation;
import seriatim.checker.Result;
import seriatim.harness.analysis.Analysis;
import seriatim.harness.analysis.Results;
import seriatim.harness.store.RunFolder;

/** Makes reports. Each is under 10 MB, however long the history, and says what it left out. */
public final class Report {
  /** The report's name in a run's folder. */
  public static final String FILE = "report.html";

  private static final int DATA_BYTES_MAX = 9_000_000;

  private Report() {}

  /** Judges a stored run, and writes its results and its report into its folder. */
  public static Results analyze(RunFolder folder) throws IOException {
    Results results = Analysis.of(folder);
    write(results, folder, warning -> System.err.println("seriatim: " + warning));
    return results;
  }

  /**
   * Writes a run's report. It never throws, since the verdict must stand without it: on a failure
   * it tells {@code warn}, and leaves no older report behind.
   */
  static void write(Results results, RunFolder folder, Consumer<String> warn) {
    try {
      Files.deleteIfExists(folder.path().resolve(FILE));
      folder.write(FILE, html(ReportInput.ofRun(results, folder)));
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      warn.accept("cannot write " + folder.path().resolve(FILE) + ": " + e);
    }
  }

  /**
   * The report on a history alone.
   *
   * @param initial what its registers start as, in EDN
   * @param rerun the command that checks it again
   */
  public static String ofHistory(
      String file, History history, String initial, Model model, Result result, String rerun) {
    return html(ReportInput.ofHistory(file, history, initial, model, result, rerun));
  }

  private static String html(ReportInput subject) {
    List<Operation> operations = subject.history().operations();
    Axis axis = new Axis(subject.history());
    Reads reads = new Reads(operations, subject.initial(), subject.main().order());
    Overview overview = new Overview(subject);
    Anomalies anomalies = new Anomalies(subject);
    List<String> members = subject.members();
    PageData data =
        new PageData()
            .with("overview", overview.data())
            .with("timed", axis.timed())
            .with("length", axis.length())
            .with("ordered", subject.main().order().length)
            .with("members", members)
            .with("anomalies", anomalies.data())
            .with("faults", new Faults(subject.history().notes(), members, axis).data())
            .with(
                "plots", axis.timed() ? new Plots(operations, members, axis, reads).data() : null);
    List<Map<String, Object>> logs =
        subject
            .folder()
            .map(folder -> Logs.data(folder, members, anomalies.operations(), axis))
            .orElse(List.of());
    data.with("logs", logs);

    BitSet focus = new BitSet();
    anomalies.operations().forEach(op -> focus.set(axis.rowFrom(op.id())));
    int stalest = reads.stalest(axis);
    if (stalest != Reads.NONE) {
      data.with("stalest", operations.get(stalest).id());
      focus.set(stalest);
      focus.set(reads.missed(stalest));
    }
    int bytesLeft = DATA_BYTES_MAX - PageData.bytes(data.map());
    data.with("operations", new OperationTable(operations, axis, reads).data(focus, bytesLeft));
    return Page.report(subject.verdict() + ": " + subject.name(), overview.plainText(), data);
  }
}
