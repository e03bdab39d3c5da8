package seriatim.node.protocol;

/** The nodes that have answered one phase. A node counts once, however often it answers. */
public class Quorum {
  private final int needed;
  private int answered;

  /** Makes a quorum that is complete once {@code needed} nodes have answered. */
  public Quorum(int needed) {
    this.needed = needed;
  }

  /** Records an answer, and returns whether the quorum is complete. */
  public boolean add(int node) {
    answered |= 1 << node;
    return Integer.bitCount(answered) >= needed;
  }

  /** Takes back the answer of {@code node}, if it has given one. */
  public void remove(int node) {
    answered &= ~(1 << node);
  }

  /** Returns whether {@code node} has answered. */
  public boolean has(int node) {
    return (answered & (1 << node)) != 0;
  }
}
