package seriatim.checker.search;

/** Operations in a fixed order, which can be taken out, and put back in reverse, at no cost. */
final class UndoableList {
  /** What comes before the first and after the last. */
  final int end;

  final int[] next;
  private final int[] previous;

  /** Chains {@code ops}, all below {@code bound}, by ascending {@code times}. */
  UndoableList(int[] ops, int[] times, int bound) {
    end = bound;
    next = new int[bound + 1];
    previous = new int[bound + 1];
    int last = end;
    for (int op : Ints.sortBy(ops.clone(), Ints.widen(times))) {
      next[last] = op;
      previous[op] = last;
      last = op;
    }
    next[last] = end;
    previous[end] = last;
  }

  int first() {
    return next[end];
  }

  void remove(int op) {
    next[previous[op]] = next[op];
    previous[next[op]] = previous[op];
  }

  void restore(int op) {
    next[previous[op]] = op;
    previous[next[op]] = op;
  }
}
