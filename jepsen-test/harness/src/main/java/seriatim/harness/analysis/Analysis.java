package seriatim.harness.analysis;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.HistoryReader;
import seriatim.checker.MalformedHistoryException;
import seriatim.checker.Model;
import seriatim.checker.Operation;
import seriatim.checker.OutOfBudgetException;
import seriatim.checker.Result;
import seriatim.checker.Verdict;
import seriatim.harness.api.Promises;
import seriatim.harness.api.UsageException;
import seriatim.harness.store.Description;
import seriatim.harness.store.RunFolder;

/** Judges a run from its description and history alone. */
public final class Analysis {
  /** The fewest writes, and reads of written values, that say anything about a store. */
  public static final int SUCCESSES_MIN = 10;

  private Analysis() {}

  /**
   * Reads a run's history. An adapter reports a missing key as a read of nil, so its errors on
   * reads are free text, and no evidence.
   */
  public static HistoryReader reader() {
    return History.reader().ignoreFailuresOf(Operation.Function.READ);
  }

  /** Judges a stored run, and writes the results into its folder. */
  public static Results of(RunFolder folder) throws IOException {
    Results results = withoutWriting(folder);
    ResultFiles.write(results, folder);
    return results;
  }

  /** Judges a stored run, and leaves its folder as it is. */
  public static Results withoutWriting(RunFolder folder) throws IOException {
    Description description = folder.description();
    Results results;
    try {
      results = of(description, reader().read(folder.history()));
    } catch (MalformedHistoryException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    } catch (NoSuchFileException e) {
      throw new UsageException(folder.path() + " holds no history");
    } catch (OutOfBudgetException e) {
      results = Results.unread(description, String.valueOf(e.getMessage()));
    }
    return results;
  }

  /** Judges a run that is in memory. */
  public static Results of(Description description, History history) {
    Timeline timeline = Timeline.of(history);
    Promises promises = description.promises();
    Checker checker = Checker.of(Model.SEQUENTIAL);
    Map<String, Result> proofs = new LinkedHashMap<>();
    List<Finding> findings = new ArrayList<>();

    Result sequential = checker.check(history);
    proofs.put(Results.SEQUENTIAL, sequential);
    findings.add(new Finding(Results.SEQUENTIAL, sequential.verdict(), true, sequential.summary()));
    if (promises.isLinearizable()) {
      Result linearizable = Checker.of(Model.LINEARIZABLE).check(history);
      proofs.put(Results.LINEARIZABLE, linearizable);
      findings.add(
          new Finding(Results.LINEARIZABLE, linearizable.verdict(), true, linearizable.summary()));
    } else {
      findings.add(
          new Finding(
              Results.LINEARIZABLE, sequential.linearizable(), false, unpromised(sequential)));
    }
    if (promises.hasLogicalTimes()) {
      Result invariant = checker.checkLogicalTime(history);
      proofs.put(Results.LOGICAL_TIME, invariant);
      findings.add(
          new Finding(Results.LOGICAL_TIME, invariant.verdict(), true, invariant.summary()));
    }
    boolean inRealTime = sequential.linearizable() == Verdict.VALID;
    promises
        .maxLag()
        .ifPresent(
            lag -> findings.add(inRealTime ? LagCheck.kept(lag) : LagCheck.of(history, lag)));
    boolean refuted =
        proofs.values().stream().anyMatch(result -> result.verdict() == Verdict.INVALID);
    Finding lost = LostWriteCheck.of(description, history, timeline, refuted);
    findings.add(lost.verdict() == Verdict.INVALID ? 0 : findings.size(), lost);
    findings.add(FinalReadsCheck.of(description, history, timeline));
    findings.add(ProgressCheck.of(description, history, timeline));
    AnswerCheck.of(history).ifPresent(findings::add);
    findings.add(RunChecks.nodes(timeline));
    findings.add(FaultCheck.of(description, history, timeline));
    findings.add(RunChecks.successes(history, timeline));
    return new Results(description, history, timeline, findings, proofs);
  }

  private static String unpromised(Result sequential) {
    return switch (sequential.linearizable()) {
      case VALID -> "The history is linearizable, though the system does not promise that.";
      case INVALID -> "The history is not linearizable, and the system does not promise that.";
      case UNKNOWN -> "Not settled, and the system does not promise it.";
    };
  }
}
