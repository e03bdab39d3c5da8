package seriatim.checker.explaining;

import static seriatim.checker.explaining.Explanation.capital;

import java.util.List;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Step;
import seriatim.checker.Step.Kind;

/** Words for the steps of an argument. */
final class Sentences {
  private Sentences() {}

  /** A step. {@code via} is the write that was overwritten, or the read that orders two writes. */
  static Step step(
      Operation from, Operation to, Kind kind, @Nullable Operation via, List<Step> because) {
    String reason =
        switch (kind) {
          case PROCESS_ORDER -> ", because the process ran them in that order.";
          case REAL_TIME -> ", because it ended before the other began.";
          case LOGICAL_TIME ->
              ", because it ended at logical time "
                  + from.logicalEnded().orElseThrow()
                  + (to.outcome() == Operation.Outcome.OK
                      ? " and the other began at " + to.logicalBegan().orElseThrow() + "."
                      : " and the other's process was already past that.");
          case READS_FROM -> ", which saw its value.";
          case OVERWRITTEN ->
              via == null
                  ? ", because it still saw the initial value."
                  : ", because it still saw the older value from " + via + ".";
          case WRITE_ORDER -> ", because it comes before " + via + ", which saw the other's value.";
          case ASSUMED, ASSUMED_SOURCE -> ".";
        };
    String subject = kind == Kind.ASSUMED ? "Suppose " + from : capital(from);
    return new Step(from, to, kind, subject + " comes before " + to + reason, because);
  }
}
