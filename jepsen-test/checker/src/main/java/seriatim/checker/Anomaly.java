package seriatim.checker;

import java.util.List;
import seriatim.checker.explaining.Violation;

/** One reason why a history is invalid. Its text holds no control characters from the history. */
public final class Anomaly {
  private final Violation violation;

  Anomaly(Violation violation) {
    this.violation = violation;
  }

  /** A few words in lower case, such as {@code store buffering}. Later releases may add names. */
  public String name() {
    return violation.name();
  }

  /** What went wrong, in one sentence. */
  public String summary() {
    return violation.summary();
  }

  /**
   * The operations involved, in order of invocation. They are invalid by themselves, except in an
   * anomaly named {@code dead end}: there, values repeat, and these are what could not come next.
   */
  public List<Operation> core() {
    return violation.core();
  }

  /** Whether dropping any operation of the core, with those that saw it, is known to cure it. */
  public boolean minimal() {
    return violation.minimal();
  }

  /** Whether the core spans registers, and its operations on each one alone have a legal order. */
  public boolean eachRegisterFine() {
    return violation.eachRegisterFine();
  }

  /**
   * Where values repeat, sentences on the writes that the core's reads could also have seen, and
   * why they do not help. Otherwise empty.
   */
  public List<String> otherWrites() {
    return List.copyOf(violation.otherWrites());
  }

  public Argument argument() {
    return violation.argument();
  }

  @Override
  public String toString() {
    return name() + ": " + summary();
  }
}
