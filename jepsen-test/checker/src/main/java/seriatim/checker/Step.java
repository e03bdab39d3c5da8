package seriatim.checker;

import java.util.List;

/**
 * That one operation has to come before another.
 *
 * @param sentence the reason in plain words, complete by itself
 * @param because for an {@code OVERWRITTEN} or {@code WRITE_ORDER} step, the chain of steps behind
 *     the ordering that its sentence relies on; empty if there is nothing more to show. A step that
 *     several others rely on is one shared object
 */
public record Step(Operation from, Operation to, Kind kind, String sentence, List<Step> because) {
  public Step {
    because = List.copyOf(because);
  }

  /** The kinds of reason. Later releases may add to them. */
  public enum Kind {
    /** One process ran both, in this order. */
    PROCESS_ORDER,
    /** The first ended before the second began. */
    REAL_TIME,
    /** The first ended before the second began, in logical time. */
    LOGICAL_TIME,
    /** The second saw the value that the first stored. */
    READS_FROM,
    /** The first saw a value that the second overwrites. */
    OVERWRITTEN,
    /** Both are writes, and the second's value was seen after the first. */
    WRITE_ORDER,
    /** It is the assumption of an enclosing case. */
    ASSUMED,
    /**
     * An enclosing case assumes that the second saw the first, among several writes of the value.
     * If the two are one operation, it assumes that this saw the initial value.
     */
    ASSUMED_SOURCE
  }
}
