package seriatim.checker.search;

/** What is being checked: a model, or the logical-time invariant. */
public enum Rule {
  SEQUENTIAL("sequential", "sequentially consistent"),
  LINEARIZABLE("linearizable", "linearizable"),
  LOGICAL_TIME("logical-time", "linearizable in logical time");

  /** The name in proofs. */
  public final String id;

  /** Completes "the history is ...". */
  public final String adjective;

  Rule(String id, String adjective) {
    this.id = id;
    this.adjective = adjective;
  }
}
