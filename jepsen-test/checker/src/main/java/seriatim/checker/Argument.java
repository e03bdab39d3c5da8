package seriatim.checker;

import java.util.List;

/** Why some operations have no legal order. */
public sealed interface Argument {
  /** Each step ends where the next begins, and the last where the first begins. */
  record Cycle(List<Step> steps) implements Argument {
    public Cycle {
      steps = List.copyOf(steps);
    }
  }

  /** One of the cases must hold, and each is impossible. */
  record Split(List<Case> cases) implements Argument {
    public Split {
      cases = List.copyOf(cases);
    }
  }

  /** An assumption, as an {@code ASSUMED} or {@code ASSUMED_SOURCE} step, and what refutes it. */
  record Case(Step assumption, Argument argument) {}

  /**
   * An argument that is no cycle, such as that nothing wrote a value.
   *
   * @param related operations outside the core that the text mentions, such as a failed write
   */
  record Statement(String text, List<Operation> related) implements Argument {
    public Statement {
      related = List.copyOf(related);
    }
  }
}
