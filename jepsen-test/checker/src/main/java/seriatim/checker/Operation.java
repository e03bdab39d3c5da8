package seriatim.checker;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.syntax.Edn;

/**
 * One client operation of a history: an invocation with its completion, if it has one.
 *
 * <p>Keys and values read from a file are null for nil, Long or another Number, String, Boolean,
 * List, Set, Map, or for a keyword, symbol or tagged form an object whose {@code toString} is its
 * spelling.
 */
public final class Operation {
  /** The operation's {@code :f}. */
  public enum Function {
    READ,
    WRITE,
    CAS
  }

  /** The completion's {@code :type}. An operation that never ended counts as {@code INFO}. */
  public enum Outcome {
    OK,
    FAIL,
    INFO
  }

  private final Columns columns;
  private final int row;

  Operation(Columns columns, int row) {
    this.columns = columns;
    this.row = row;
  }

  /**
   * The position of the invocation among all the history's events, from 0. Proofs use this, except
   * that where the events were put in order of time, they use the position in the file.
   */
  public int id() {
    return columns.id[row];
  }

  /** The position of the completion among all the history's events. */
  public OptionalInt completion() {
    int position = columns.completion[row];
    return position == Columns.UNFINISHED ? OptionalInt.empty() : OptionalInt.of(position);
  }

  /** The invocation's line, from 1. A history built in memory has one event on each line. */
  public int line() {
    return columns.line[row];
  }

  /** Such as {@code line 12}; or where that holds several events, {@code event 3}, from 1. */
  public String where() {
    return columns.where(row);
  }

  /** The process's number. One that has a name gets a number near {@link Long#MIN_VALUE}. */
  public long process() {
    return columns.process[row];
  }

  /** The process's name or number, with no control characters. */
  public String processName() {
    return Edn.visible(columns.processName(process()));
  }

  public Function function() {
    return columns.function[row];
  }

  public Outcome outcome() {
    return columns.outcome[row];
  }

  /** The register. Null in a history of one unnamed register. */
  public @Nullable Object key() {
    return columns.key[row];
  }

  /** What a write or compare-and-set stores, or what an ok read returned. */
  public @Nullable Object value() {
    return columns.value[row];
  }

  /** What a compare-and-set expects. Null for other operations. */
  public @Nullable Object expected() {
    return columns.expected[row];
  }

  /** The invocation's {@code :time}. */
  public OptionalLong invokedNanos() {
    return Columns.optional(columns.invokedNanos[row]);
  }

  /** The completion's {@code :time}. */
  public OptionalLong completedNanos() {
    return Columns.optional(columns.completedNanos[row]);
  }

  /** The first number of {@code :lt}. */
  public OptionalLong logicalBegan() {
    return Columns.optional(columns.logicalBegan[row]);
  }

  /** The second number of {@code :lt}. */
  public OptionalLong logicalEnded() {
    return Columns.optional(columns.logicalEnded[row]);
  }

  /** The completion's {@code :node}, or else the invocation's. */
  public Optional<String> node() {
    return Optional.ofNullable(columns.node[row]);
  }

  /** The {@code :error}: a string as it is, a keyword without its colon, anything else as EDN. */
  public Optional<String> error() {
    return Optional.ofNullable(columns.error[row]);
  }

  /** What it does in a few words, such as {@code write :x = 1}, with long values cut short. */
  public String label() {
    String register = columns.keyed ? " " + Edn.brief(key()) : "";
    String is = columns.keyed ? " = " : " ";
    Refusal refusal = columns.refusal[row];
    String failed =
        refusal == null ? "" : refusal == Refusal.MISSING ? " (no such key)" : " (refused)";
    return switch (function()) {
      case READ -> "read" + register + (outcome() == Outcome.OK ? is + Edn.brief(value()) : failed);
      case WRITE -> "write" + register + is + Edn.brief(value());
      case CAS ->
          "cas"
              + register
              + " from "
              + Edn.brief(expected())
              + " to "
              + Edn.brief(value())
              + failed;
    };
  }

  /** Such as {@code process 3's write :x = 1 (line 12)}. */
  @Override
  public String toString() {
    return "process " + processName() + "'s " + label() + " (" + where() + ")";
  }

  /** Equal to the same operation of the same history. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Operation that && columns.id == that.columns.id && row == that.row;
  }

  @Override
  public int hashCode() {
    return row;
  }
}
