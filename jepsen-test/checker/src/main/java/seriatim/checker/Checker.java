package seriatim.checker;

import java.time.Duration;
import java.util.function.Consumer;
import seriatim.checker.proving.Inquiry;
import seriatim.checker.search.Budget;
import seriatim.checker.search.Rule;

/**
 * Checks histories, on the calling thread. Immutable, and safe to share between threads: each
 * option returns a new checker.
 *
 * <p>A verdict is never wrong. If time or memory runs out, or the thread is interrupted, before a
 * verdict is established, it is unknown. So is the verdict on a history with no ok operation.
 */
public final class Checker {
  private final Rule rule;
  private final Duration timeLimit;
  private final Consumer<String> progress;
  private final int maxAnomalies;

  private Checker(Rule rule, Duration timeLimit, Consumer<String> progress, int maxAnomalies) {
    this.rule = rule;
    this.timeLimit = timeLimit;
    this.progress = progress;
    this.maxAnomalies = maxAnomalies;
  }

  /** A checker with a time limit of five minutes that reports up to five anomalies. */
  public static Checker of(Model model) {
    return new Checker(Rule.valueOf(model.name()), Duration.ofMinutes(5), message -> {}, 5);
  }

  /** Sets how long each check may take. */
  public Checker timeLimit(Duration limit) {
    return new Checker(rule, limit, progress, maxAnomalies);
  }

  /** Sets who is told, every few seconds and on the checking thread, what a long check is doing. */
  public Checker progress(Consumer<String> listener) {
    return new Checker(rule, timeLimit, listener, maxAnomalies);
  }

  /** Sets how many independent anomalies to look for, at least 1. Each costs another search. */
  public Checker maxAnomalies(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("maxAnomalies must be at least 1, not " + count);
    }
    return new Checker(rule, timeLimit, progress, count);
  }

  /** Checks the history against this checker's model. Logical times are only hints here. */
  public Result check(History history) {
    return run(history, rule);
  }

  /**
   * Checks the logical-time invariant, whatever this checker's model: no process's logical times go
   * back, and each register is linearizable when operations are placed by their logical times.
   *
   * <p>Equal times order nothing, so a tie is never a violation. An unknown write lasts for ever
   * from the end of its process's previous ok operation. If an ok operation has no logical times,
   * the verdict is unknown.
   */
  public Result checkLogicalTime(History history) {
    return run(history, Rule.LOGICAL_TIME);
  }

  private Result run(History history, Rule what) {
    Budget budget = new Budget(timeLimit, progress);
    return new Result(what, new Inquiry(history.columns, what, budget, maxAnomalies).run());
  }
}
