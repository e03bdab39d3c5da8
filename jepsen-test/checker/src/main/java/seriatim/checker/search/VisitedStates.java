package seriatim.checker.search;

import org.jspecify.annotations.Nullable;

/**
 * The states that a search has entered, by 128-bit fingerprint. A state need not be entered if an
 * earlier one had the same fingerprint, had used no more of any kind of unknown write, and had no
 * less credit.
 *
 * <p>It forgets everything rather than fill the heap, which costs time but not correctness.
 */
final class VisitedStates {
  private static final int BYTES_PER_STATE = 64;
  private static final long MOST_STATES =
      Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 3 / BYTES_PER_STATE);

  private final Budget budget;
  private @Nullable State[] table = new State[64];
  private int size;

  /**
   * That a prefix uses {@code count} unknown writes of a kind, on top of what {@code earlier} says.
   */
  static final class Use {
    final int kind;
    final int count;
    final @Nullable Use earlier;

    /** Whether the search's current prefix still includes this use. */
    boolean current = true;

    Use(int kind, int count, @Nullable Use earlier) {
      this.kind = kind;
      this.count = count;
      this.earlier = earlier;
    }
  }

  private static final class State {
    final long low;
    final long high;
    final int credit;
    final @Nullable Use uses;
    @Nullable State next;

    State(long low, long high, int credit, @Nullable Use uses) {
      this.low = low;
      this.high = high;
      this.credit = credit;
      this.uses = uses;
    }
  }

  VisitedStates(Budget budget) {
    this.budget = budget;
  }

  /** Records a state and returns true, unless one at least as good is already here. */
  boolean enter(long low, long high, int credit, @Nullable Use uses, int[] used) {
    for (State old = table[slot(low)]; old != null; old = old.next) {
      budget.spend(2);
      if (old.low == low && old.high == high && old.credit >= credit && within(old.uses, used)) {
        return false;
      }
    }
    if (size >= MOST_STATES) {
      table = new State[64];
      size = 0;
    } else if (size == table.length) {
      grow();
    }
    insert(new State(low, high, credit, uses));
    size++;
    return true;
  }

  private static boolean within(@Nullable Use uses, int[] used) {
    for (Use use = uses; use != null && !use.current; use = use.earlier) {
      if (use.count > used[use.kind]) {
        return false;
      }
    }
    return true;
  }

  private void grow() {
    @Nullable State[] old = table;
    table = new State[2 * old.length];
    for (State first : old) {
      for (State state = first; state != null; ) {
        State next = state.next;
        insert(state);
        state = next;
      }
    }
  }

  private void insert(State state) {
    state.next = table[slot(state.low)];
    table[slot(state.low)] = state;
  }

  private int slot(long low) {
    return (int) low & (table.length - 1);
  }
}
