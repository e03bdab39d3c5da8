package seriatim.checker.explaining;

import static seriatim.checker.explaining.Explanation.capital;
import static seriatim.checker.explaining.Explanation.count;
import static seriatim.checker.explaining.Explanation.logicalTimes;
import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Argument;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.Step;
import seriatim.checker.Step.Kind;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.search.Budget;
import seriatim.checker.search.Core;
import seriatim.checker.search.Problem;
import seriatim.checker.search.Rule;
import seriatim.checker.syntax.Edn;

/** Turns a core into an anomaly: gives it a name, a sentence and an argument. */
public final class Diagnosis {
  public static final String DEAD_END = "dead end";

  private static final String UNNAMED = "no legal order";
  private static final Name STORE_BUFFERING =
      new Name(
          "store buffering",
          "Each process wrote, and then missed another's write to a different register.");
  private static final long STEPS_TO_ARGUE = 50_000_000;

  private final Columns columns;
  private final Rule rule;
  private final Budget budget;

  private record Name(String name, String summary) {}

  public Diagnosis(Columns columns, Rule rule, Budget budget) {
    this.columns = columns;
    this.rule = rule;
    this.budget = budget;
  }

  /** For a conflict that there was no time or memory to shrink. */
  public Violation unshrunk(int[] rows, boolean closed) {
    return new Violation(
        UNNAMED,
        "These " + count(rows.length, "operation") + " have no legal order.",
        columns.operationsAt(rows),
        false,
        false,
        new Argument.Statement(
            "Time or memory ran out before they were narrowed down and explained.", List.of()),
        List.of(),
        closed);
  }

  /** For a core whose reads do not name their writes. */
  public Violation of(Core core) {
    return new Suppositions(columns, rule, core, this).explain();
  }

  /** For a core that is minimal. */
  public Violation of(Problem core) {
    List<Operation> ops = columns.operationsAt(core.origin);
    int[] sources = core.sourceCounts();
    for (int op = 0; op < core.size; op++) {
      if (core.sees[op] != NONE && sources[core.sees[op]] == 0) {
        return unwritten(core.origin[op], ops);
      }
    }
    Argument argument =
        budget.attempt(
            STEPS_TO_ARGUE, () -> new ArgumentFinder(columns, core, rule, budget).prove());
    if (argument == null) {
      argument =
          new Argument.Statement(
              "Each of them is needed, and the argument is too long to give in steps.", List.of());
    }
    Name name = argument instanceof Argument.Cycle cycle ? name(cycle.steps(), ops) : null;
    if (name == null || (name.equals(STORE_BUFFERING) && core.keyCount == 1)) {
      String these = "However these " + count(ops.size(), "operation");
      name = new Name(UNNAMED, these + " are ordered, some read does not see the latest write.");
    }
    // A minimal core that spans registers is valid without all but any one of them.
    return new Violation(
        name.name, name.summary, ops, true, core.keyCount > 1, argument, List.of(), true);
  }

  /** For a search over repeated values that found no way on from its longest legal prefix. */
  public Violation deadEnd(int[] prefixRows, int[] stuckRows) {
    List<Operation> stuck = columns.operationsAt(stuckRows);
    int shown = Math.min(prefixRows.length, 5);
    List<Operation> tail =
        columns.operationsAt(
            Arrays.copyOfRange(prefixRows, prefixRows.length - shown, prefixRows.length));
    StringBuilder text = new StringBuilder("The longest legal prefix found");
    text.append(rule != Rule.SEQUENTIAL && columns.keyed ? " on this register has " : " has ");
    text.append(count(prefixRows.length, "operation"));
    for (int i = 0; i < tail.size(); i++) {
      text.append(i == 0 ? " and ends with " : ", then ").append(tail.get(i));
    }
    text.append('.');
    for (int stuckRow : stuckRows) {
      Operation op = columns.operation(stuckRow);
      Object held = columns.initial;
      for (int row : prefixRows) {
        boolean shows = Objects.equals(columns.key[row], op.key()) && columns.refusal[row] == null;
        held = shows ? columns.value[row] : held;
      }
      text.append(' ').append(capital(op)).append(" cannot come next: ");
      text.append(
          op.function() == Function.WRITE
                  || (columns.stores(stuckRow) && Objects.equals(held, columns.seen(stuckRow)))
              ? "it would overwrite " + Edn.brief(held) + ", and no order goes on from there."
              : "the register holds " + Edn.brief(held) + ".");
    }
    return new Violation(
        DEAD_END,
        "Values repeat, so the orders were searched one operation at a time, and all get stuck.",
        stuck,
        false,
        false,
        new Argument.Statement(text.toString(), tail),
        List.of(),
        false);
  }

  public static Violation goingBack(List<Operation> ops, String how) {
    List<String> times = ops.stream().map(op -> op + " has " + logicalTimes(op)).toList();
    String summary = capital(ops.get(ops.size() - 1)) + " " + how + ", in logical time.";
    String text = capital(String.join(", and then ", times)) + ".";
    return statement("logical time going back", summary, ops, text, List.of());
  }

  static Violation twoInitialValues(List<Operation> both) {
    String summary =
        capital(both.get(1)) + " needs another initial value than " + both.get(0) + ".";
    String text =
        "No write comes before either of them, and a register starts with only one value.";
    return statement("value nobody wrote", summary, both, text, List.of());
  }

  private Violation unwritten(int readRow, List<Operation> core) {
    Operation read = columns.operation(readRow);
    Object seen = columns.seen(readRow);
    String summary = capital(read) + " saw a value that nothing wrote.";
    if (columns.refusal[readRow] == Refusal.MISMATCH) {
      String text =
          "The register started as " + Edn.brief(seen) + ", and nothing wrote another value.";
      return statement("value nobody wrote", summary, core, text, List.of());
    }
    boolean writtenAnywhere = false;
    boolean initialSeen = false;
    Operation lookalike = null;
    String untyped = Edn.untyped(seen);
    for (int row = 0; row < columns.size; row++) {
      boolean here = Objects.equals(columns.key[row], read.key());
      boolean failed = columns.outcome[row] == Outcome.FAIL;
      if (columns.function[row] != Function.READ && Objects.equals(columns.value[row], seen)) {
        writtenAnywhere |= !failed;
        if (failed
            && here
            && row != readRow
            && columns.id[row] < read.completion().orElse(Integer.MAX_VALUE)) {
          return failedWriteRead(read, columns.operation(row), core);
        }
      } else if (lookalike == null
          && here
          && columns.stores(row)
          && differInType(columns.value[row], seen, untyped)) {
        lookalike = columns.operation(row);
      }
      initialSeen |=
          columns.ok(row)
              && columns.function[row] != Function.WRITE
              && Objects.equals(columns.seen(row), columns.initial);
    }
    String text = "No operation wrote " + Edn.brief(seen) + " to this register.";
    if (lookalike != null) {
      text +=
          " But "
              + lookalike
              + " wrote "
              + Edn.withType(lookalike.value())
              + ", and this is "
              + Edn.withType(seen)
              + ": they differ only in type.";
      return statement("value nobody wrote", summary, core, text, List.of(lookalike));
    }
    if (!writtenAnywhere && !initialSeen && !columns.unknownInitial && looksInitial(read, seen)) {
      text +=
          " It looks like an initial value. If registers start as "
              + Edn.brief(seen)
              + ", say so with "
              + Hints.initialOption(seen)
              + ".";
    }
    return statement("value nobody wrote", summary, core, text, List.of());
  }

  private static boolean differInType(
      @Nullable Object written, @Nullable Object seen, String untyped) {
    return !(written instanceof Number && seen instanceof Number)
        && Edn.untyped(written).equals(untyped);
  }

  private static Violation failedWriteRead(Operation read, Operation failed, List<Operation> core) {
    String text = capital(failed) + " was reported as failed, so it must have no effect.";
    return statement(
        "failed write read",
        capital(read) + " saw the value of a write that failed.",
        core,
        text + " If its outcome was in doubt, the client should report :info, not :fail.",
        List.of(failed));
  }

  /** Whether the value is a customary blank, or the first that its register was seen to hold. */
  private boolean looksInitial(Operation read, @Nullable Object seen) {
    if (List.of("0", "-1", "", "nil", "null", "none", "false", "[]").contains(Edn.text(seen))) {
      return true;
    }
    for (int row = 0; columns.id[row] < read.id(); row++) {
      if (columns.ok(row)
          && columns.completion[row] < read.id()
          && Objects.equals(columns.key[row], read.key())
          && !Objects.equals(columns.value[row], seen)) {
        return false;
      }
    }
    return true;
  }

  private static Violation statement(
      String name, String summary, List<Operation> core, String text, List<Operation> related) {
    return new Violation(
        name, summary, core, true, false, new Argument.Statement(text, related), List.of(), true);
  }

  private static @Nullable Name name(List<Step> cycle, List<Operation> core) {
    List<Step> missed = only(cycle, Kind.OVERWRITTEN);
    int writeOrders = only(cycle, Kind.WRITE_ORDER).size();
    int seen = only(cycle, Kind.READS_FROM).size();
    boolean timed = timed(cycle);
    if (missed.isEmpty() && writeOrders == 0) {
      Step first = only(cycle, Kind.READS_FROM).get(0);
      return timed || seen == 1
          ? new Name(
              "read from the future",
              capital(first.to()) + " saw a value before it could have been written.")
          : new Name(
              "causality broken",
              "Processes saw values that could only be written after those same reads.");
    }
    if (cycle.size() == 2
        && cycle.stream()
            .allMatch(
                step ->
                    step.from().function() == Function.CAS && step.from().outcome() != Outcome.FAIL)
        && Objects.equals(cycle.get(0).from().expected(), cycle.get(1).from().expected())) {
      return new Name("lost update", "Two compare-and-sets both succeeded on the same value.");
    }
    if (missed.size() == 1 && writeOrders == 0) {
      List<Step> behind = missed.get(0).because();
      if (timed || only(behind, Kind.OVERWRITTEN).isEmpty()) {
        return missedWrite(missed.get(0), cycle);
      }
      // The order of the two writes itself rests on a missed write.
      return seen + only(behind, Kind.READS_FROM).size() == 0 ? STORE_BUFFERING : null;
    }
    List<Operation> reads = core.stream().filter(op -> op.function() != Function.WRITE).toList();
    Operation last = reads.get(reads.size() - 1);
    if (reads.stream()
            .allMatch(op -> op.process() == last.process() && Objects.equals(op.key(), last.key()))
        && reads.size() > 2) {
      return new Name(
          "read going back",
          capital(last) + " saw a value again, after its process had seen it replaced.");
    }
    if (timed) {
      return new Name(
          "writes seen in opposite orders", "Reads disagree about which write came first.");
    }
    if (writeOrders == 0 && seen == 0) {
      return STORE_BUFFERING;
    }
    if (missed.isEmpty() || (missed.size() == 2 && writeOrders == 0 && seen >= 2)) {
      return new Name(
          "writes seen in opposite orders", "Processes disagree about which write came first.");
    }
    return null;
  }

  private static Name missedWrite(Step miss, List<Step> cycle) {
    Operation read = miss.from();
    Operation write = miss.to();
    if (cycle.size() == 2 && !only(cycle, Kind.PROCESS_ORDER).isEmpty()) {
      return new Name(
          "own write missed", capital(read) + " missed the process's own earlier write.");
    }
    if (cycle.size() == 3
        && cycle.stream().anyMatch(s -> s.kind() == Kind.READS_FROM && s.from().equals(write))) {
      return new Name(
          "read going back", capital(read) + " saw an older value than an earlier read had.");
    }
    return timed(cycle)
        ? new Name("stale read", capital(read) + " missed a write that was already complete.")
        : new Name(
            "causality broken",
            capital(read) + " missed a write, after its process saw something that followed it.");
  }

  private static boolean timed(List<Step> steps) {
    return steps.stream()
        .flatMap(step -> Stream.concat(Stream.of(step), step.because().stream()))
        .anyMatch(step -> step.kind() == Kind.REAL_TIME || step.kind() == Kind.LOGICAL_TIME);
  }

  private static List<Step> only(List<Step> steps, Kind kind) {
    return steps.stream().filter(step -> step.kind() == kind).toList();
  }
}
