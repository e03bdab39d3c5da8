package seriatim.checker.explaining;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import seriatim.checker.Anomaly;
import seriatim.checker.Argument;
import seriatim.checker.FutureRead;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.Result;
import seriatim.checker.StaleRead;
import seriatim.checker.Step;
import seriatim.checker.Verdict;
import seriatim.checker.search.Rule;

/** Puts a result into words. */
public final class Explanation {
  private static final int MOST_OPERATIONS = 60;
  private static final int MOST_FUTURE_READS = 3;
  private static final int DEEPEST_INDENT = 40;

  private final StringBuilder text = new StringBuilder();
  private final Set<Step> shown = Collections.newSetFromMap(new IdentityHashMap<>());

  private Explanation() {}

  public static String summary(Result result, Rule rule, int ordered) {
    String adjective = rule.adjective;
    return switch (result.verdict()) {
      case UNKNOWN -> "Unknown: " + result.whyUnknown().orElseThrow() + ".";
      case VALID ->
          "The history is "
              + adjective
              + (result.linearizable() == Verdict.INVALID ? " but not linearizable" : "")
              + ": a legal order of "
              + count(ordered, "operation")
              + " was found and replayed.";
      case INVALID ->
          "The history is not "
              + adjective
              + ": "
              + String.join(
                  "; ", result.anomalies().stream().map(Anomaly::name).distinct().toList())
              + ".";
    };
  }

  public static String of(Result result, Rule rule, boolean mayHaveMore) {
    Explanation out = new Explanation();
    out.line(0, result.summary());
    result.worstStaleRead().ifPresent(out::staleRead);
    out.futureReads(result.futureReads());
    result.hints().forEach(hint -> out.line(0, hint));
    List<Anomaly> anomalies = result.anomalies();
    for (int i = 0; i < anomalies.size(); i++) {
      out.line(0, "");
      String number = anomalies.size() > 1 ? " " + (i + 1) + " of " + anomalies.size() : "";
      out.line(0, "Anomaly" + number + ": " + anomalies.get(i).name());
      out.anomaly(anomalies.get(i), rule);
    }
    if (mayHaveMore) {
      out.line(0, "");
      out.line(0, "The search for anomalies stopped here. There may be more.");
    }
    return out.text.toString().stripTrailing();
  }

  static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  static String capital(Object phrase) {
    String words = phrase.toString();
    return Character.toUpperCase(words.charAt(0)) + words.substring(1);
  }

  private void staleRead(StaleRead stale) {
    String time =
        stale.nanosBehind().isPresent()
            ? String.format(Locale.ROOT, " and %,.3f ms", stale.nanosBehind().getAsLong() / 1e6)
            : "";
    line(0, "The stalest read is " + stale.read() + ", which this model allows.");
    line(
        2,
        "It missed "
            + count(stale.missedWrites(), "newer write")
            + ", the first of them "
            + stale.firstMissed()
            + ". The read began "
            + count(stale.operationsBehind(), "operation")
            + time
            + " after that write ended.");
  }

  private void futureReads(List<FutureRead> reads) {
    if (!reads.isEmpty()) {
      line(
          0,
          count(reads.size(), "read")
              + " ended before the write of the value began. The model allows it, but no real"
              + " store can do it: check that the events are recorded in real-time order.");
      reads.stream()
          .limit(MOST_FUTURE_READS)
          .forEach(read -> line(2, capital(read.read()) + " saw " + read.write() + "."));
    }
  }

  private void anomaly(Anomaly anomaly, Rule rule) {
    line(2, anomaly.summary());
    anomaly.core().stream()
        .sorted((a, b) -> Long.compare(a.process(), b.process()))
        .limit(MOST_OPERATIONS)
        .forEach(op -> line(4, row(op, rule, anomaly.minimal())));
    if (anomaly.core().size() > MOST_OPERATIONS) {
      line(4, "and " + (anomaly.core().size() - MOST_OPERATIONS) + " more");
    }
    argument(anomaly.argument(), 2);
    anomaly.otherWrites().forEach(sentence -> line(2, sentence));
    if (anomaly.eachRegisterFine()) {
      line(2, "Here each register alone is fine: only together do they have no legal order.");
    }
  }

  private static String row(Operation op, Rule rule, boolean minimal) {
    String row =
        String.format(
            Locale.ROOT, "process %-4s %-12s %s", op.processName(), op.where(), op.label());
    if (op.outcome() == Outcome.INFO) {
      return row + (minimal ? " (outcome unknown, but its value was seen)" : " (outcome unknown)");
    }
    return rule == Rule.LOGICAL_TIME ? row + " at logical time " + logicalTimes(op) : row;
  }

  static String logicalTimes(Operation op) {
    return "[" + op.logicalBegan().orElseThrow() + " " + op.logicalEnded().orElseThrow() + "]";
  }

  private void argument(Argument argument, int indent) {
    if (argument instanceof Argument.Cycle cycle) {
      line(indent, "Each step puts one operation before another, and they go round in a circle:");
      for (int i = 0; i < cycle.steps().size(); i++) {
        step(cycle.steps().get(i), (i + 1) + ". ", indent + 2);
      }
    } else if (argument instanceof Argument.Split split) {
      Step first = split.cases().get(0).assumption();
      line(
          indent,
          first.kind() == Step.Kind.ASSUMED
              ? "Nothing fixes the order of two writes, but it fails either way."
              : "Nothing fixes what " + first.to() + " saw, but it fails in each case.");
      for (Argument.Case each : split.cases()) {
        line(indent, each.assumption().sentence());
        argument(each.argument(), indent + 2);
      }
    } else if (argument instanceof Argument.Statement statement) {
      line(indent, statement.text());
    }
  }

  private void step(Step step, String bullet, int indent) {
    boolean again = !step.because().isEmpty() && !shown.add(step);
    line(indent, bullet + step.sentence() + (again ? " (Shown above.)" : ""));
    if (!again) {
      step.because().forEach(reason -> step(reason, "- ", indent + bullet.length()));
    }
  }

  private void line(int indent, String words) {
    text.append(" ".repeat(Math.min(indent, DEEPEST_INDENT))).append(words).append('\n');
  }
}
