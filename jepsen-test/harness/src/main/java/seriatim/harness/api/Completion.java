package seriatim.harness.api;

import org.jspecify.annotations.Nullable;

/** How an operation ended. Immutable. */
public final class Completion {
  /** Jepsen's three outcomes. */
  public enum Type {
    /** It happened. */
    OK,
    /** It did not happen, and never will. */
    FAIL,
    /** It may have happened, or may yet. */
    INFO
  }

  /** When an operation began and ended by the system's logical clock. */
  public record LogicalTimes(long began, long ended) {}

  /** The error to give when no answer came in time. Results count these apart. */
  public static final String TIMEOUT = "timeout";

  /** How the error of a {@link #wrong} completion begins. */
  public static final String WRONG = "wrong answer: ";

  /** The error of a {@link #mismatch}. */
  public static final String MISMATCH = "mismatch";

  /** The error of a compare-and-set that failed because the register was never written. */
  public static final String UNWRITTEN = "key-does-not-exist";

  private final Type type;
  private final @Nullable String value;
  private final @Nullable String error;
  private final @Nullable LogicalTimes logicalTimes;

  private Completion(
      Type type,
      @Nullable String value,
      @Nullable String error,
      @Nullable LogicalTimes logicalTimes) {
    this.type = type;
    this.value = value;
    this.error = error;
    this.logicalTimes = logicalTimes;
  }

  /** A write or a compare-and-set that was acknowledged. */
  public static Completion written() {
    return new Completion(Type.OK, null, null, null);
  }

  /** A read that returned {@code value}, which is null for a register that was never written. */
  public static Completion read(@Nullable String value) {
    return new Completion(Type.OK, value, null, null);
  }

  /** An operation that certainly had no effect. Any read that keeps its session may end so. */
  public static Completion fail(String error) {
    return new Completion(Type.FAIL, null, error, null);
  }

  /**
   * A compare-and-set that was refused because the register held another value. The checker takes
   * that as evidence, so any other refusal, such as a lost race for a version, is a {@link #fail}.
   */
  public static Completion mismatch() {
    return fail(MISMATCH);
  }

  /** A write whose outcome is unknown, or any operation that lost its session. */
  public static Completion info(String error) {
    return new Completion(Type.INFO, null, error, null);
  }

  /** An answer that no correct node gives. The outcome is unknown, and the run is invalid. */
  public static Completion wrong(String how) {
    return info(WRONG + how);
  }

  /** This completion with its logical times. */
  public Completion at(long began, long ended) {
    return new Completion(type, value, error, new LogicalTimes(began, ended));
  }

  public Type type() {
    return type;
  }

  public boolean isOk() {
    return type == Type.OK;
  }

  /** What a read returned. */
  public @Nullable String value() {
    return value;
  }

  public @Nullable String error() {
    return error;
  }

  public @Nullable LogicalTimes logicalTimes() {
    return logicalTimes;
  }
}
