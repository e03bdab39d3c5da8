package seriatim.checker.search;

/** What a search found. The operations are indices into the problem that it was given. */
public final class Answer {
  /** The ways a search ends. */
  public enum Kind {
    /** The operations are a legal order. */
    ORDER,
    /** The operations have no legal order, whichever writes of their values they saw. */
    CONFLICT,
    /** There is no legal order. The operations are the longest legal prefix that was found. */
    DEAD_END
  }

  private static final int[] NOTHING = {};

  public final Kind kind;
  public final int[] ops;

  /** After a dead end, operations that are due and cannot come next. */
  public final int[] stuck;

  private Answer(Kind kind, int[] ops, int[] stuck) {
    this.kind = kind;
    this.ops = ops;
    this.stuck = stuck;
  }

  static Answer order(int[] ops) {
    return new Answer(Kind.ORDER, ops, NOTHING);
  }

  static Answer conflict(int... ops) {
    return new Answer(Kind.CONFLICT, ops, NOTHING);
  }

  static Answer deadEnd(int[] prefix, int[] stuck) {
    return new Answer(Kind.DEAD_END, prefix, stuck);
  }

  public boolean valid() {
    return kind == Kind.ORDER;
  }

  /** The same answer with each operation {@code op} renamed {@code names[op]}. */
  Answer renamed(int[] names) {
    return new Answer(kind, Ints.pick(names, ops), Ints.pick(names, stuck));
  }
}
