package seriatim.harness.analysis;

import java.util.LinkedHashMap;
import java.util.Map;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.harness.api.Completion;
import seriatim.harness.workload.Invocation;

/**
 * How some operations ended. An unfinished one counts as {@code info}.
 *
 * @param okWrites the writes and the compare-and-sets that succeeded
 * @param okCas how many of those were compare-and-sets
 * @param refusedCas how many of the failed ones were compare-and-sets that found another value
 * @param timeouts how many of the failed and unknown ones timed out
 */
public record Counts(
    long okReads, long okWrites, long okCas, long fail, long refusedCas, long info, long timeouts) {

  /** Counts the operations invoked between two positions of the history. */
  static Counts between(History history, int from, int to) {
    long okReads = 0;
    long okWrites = 0;
    long okCas = 0;
    long refusedCas = 0;
    long fail = 0;
    long info = 0;
    long timeouts = 0;
    for (Operation op : Timeline.invokedBetween(history, from, to)) {
      switch (op.outcome()) {
        case OK -> {
          if (op.function() == Operation.Function.READ) {
            okReads++;
          } else {
            okWrites++;
          }
        }
        case FAIL -> fail++;
        case INFO -> info++;
      }
      okCas +=
          op.function() == Operation.Function.CAS && op.outcome() == Operation.Outcome.OK ? 1 : 0;
      refusedCas += isRefused(op) ? 1 : 0;
      timeouts += op.error().filter(Completion.TIMEOUT::equals).isPresent() ? 1 : 0;
    }
    return new Counts(okReads, okWrites, okCas, fail, refusedCas, info, timeouts);
  }

  /** Whether it is a compare-and-set that was answered, with a no. */
  static boolean isRefused(Operation op) {
    return op.function() == Operation.Function.CAS
        && op.outcome() == Operation.Outcome.FAIL
        && Invocation.isRefusal(op.error().orElse(null));
  }

  public long ok() {
    return okReads + okWrites;
  }

  Map<String, Object> toData() {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("ok", ok());
    data.put("ok-reads", okReads);
    data.put("ok-writes", okWrites);
    data.put("ok-cas", okCas);
    data.put("fail", fail);
    data.put("refused-cas", refusedCas);
    data.put("info", info);
    data.put("timeouts", timeouts);
    return data;
  }
}
