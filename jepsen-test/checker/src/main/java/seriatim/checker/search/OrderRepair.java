package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import seriatim.checker.search.Choice.Reason;
import seriatim.checker.search.ChoiceGraph.Probe;

/**
 * Decides sequential consistency where reads name their writes, by repairing a topological order
 * until no two blocks on a register overlap.
 *
 * <p>Of two blocks that overlap, one must wholly precede the other. If one way would close a cycle,
 * the other is forced. If neither would, one is guessed. If both would, the latest guess involved
 * is reversed, and choices that do not rest on it stay (Ginsberg's dynamic backtracking). A
 * contradiction that rests on no guess refutes the history.
 *
 * <p>Most guesses stop mattering once the order has moved on, yet they widen every later
 * contradiction. So from time to time all are dropped and only the order is kept. The gaps between
 * these restarts grow without bound, which keeps the search complete.
 */
final class OrderRepair {
  private static final int CONTRADICTIONS_PER_RESTART = 10;
  private static final int OPERATIONS_PER_TOLERATED_OVERLAP = 50;

  private final Graph graph;
  private final NodeOrder order;
  private final ChoiceGraph paths;
  private final Overlaps overlaps;
  private final Budget budget;
  private final List<Choice> guesses = new ArrayList<>();
  private long serial;
  private long restarts;
  private long contradictions;

  private OrderRepair(Graph graph, int[] seed, Budget budget) {
    this.graph = graph;
    this.budget = budget;
    order = new NodeOrder(seed);
    paths = new ChoiceGraph(graph, order, budget);
    overlaps = new Overlaps(graph, order, budget);
  }

  /**
   * The problem must hold no unknown operation that nothing saw.
   *
   * @param hints guesses at when each operation took effect; they change only the speed
   */
  static Answer solve(Problem problem, List<Supplier<long[]>> hints, Budget budget) {
    ReadsFrom sources = new ReadsFrom(problem);
    Answer plain = sources.plainConflict();
    if (plain != null) {
      return plain;
    }
    Graph graph = new Graph(sources);
    int[] components = StrongComponents.of(graph);
    InitialOrder best = InitialOrder.of(graph, components, hints.get(0).get(), budget);
    if (best.nodes.length < graph.nodeCount) {
      return Answer.conflict(graph.cycleOutside(best.nodes));
    }
    int tolerated = problem.size / OPERATIONS_PER_TOLERATED_OVERLAP;
    for (int i = 1; i <= hints.size() && best.overlaps > tolerated; i++) {
      long[] hint = i < hints.size() ? hints.get(i).get() : graph.depths(best.nodes);
      InitialOrder other = InitialOrder.of(graph, components, hint, budget);
      best = other.overlaps < best.overlaps ? other : best;
    }
    return best.overlaps == 0
        ? Answer.order(Arrays.stream(best.nodes).filter(node -> node < problem.size).toArray())
        : new OrderRepair(graph, best.nodes, budget).run();
  }

  private Answer run() {
    for (int write = overlaps.take(); write != NONE; write = overlaps.take()) {
      int rival = overlaps.intruder(write);
      Probe keep = paths.probe(write, rival);
      Probe swap = paths.probe(rival, write);
      if (keep.cycle() != null && swap.cycle() != null) {
        Reason refutation = backtrack(keep.cycle().and(swap.cycle()));
        if (refutation != null) {
          return Answer.conflict(refutation.operations());
        }
        restartIfDue();
      } else if (swap.cycle() != null
          || (keep.cycle() == null && keep.nodes().length <= swap.nodes().length)) {
        choose(write, rival, swap.cycle(), keep);
      } else {
        choose(rival, write, keep.cycle(), swap);
      }
      overlaps.suspect(write);
    }
    return Answer.order(order.nodesBelow(graph.problem.size));
  }

  private void restartIfDue() {
    if (++contradictions >= CONTRADICTIONS_PER_RESTART * Long.lowestOneBit(restarts + 1)) {
      contradictions = 0;
      restarts++;
      guesses.forEach(this::retract);
      guesses.clear();
    }
  }

  private void retract(Choice guess) {
    paths.remove(guess);
    guess.dependants.forEach(paths::remove);
    guess.dependants.clear();
  }

  /** Reverses guesses until the contradiction is gone. Returns it if it rests on none. */
  private @Nullable Reason backtrack(Reason firstContradiction) {
    Reason contradiction = firstContradiction;
    while (!contradiction.guesses.isEmpty()) {
      Choice guess = contradiction.guesses.get(contradiction.guesses.size() - 1);
      retract(guess);
      Reason reason = contradiction.withoutLatestGuess();
      int earlier = guess.second;
      int later = guess.first;
      Probe opposite = paths.probe(earlier, later);
      if (opposite.cycle() == null) {
        choose(earlier, later, reason, opposite);
        return null;
      }
      contradiction = reason.and(opposite.cycle());
    }
    return contradiction;
  }

  /** Puts one block before another: for a reason, or with none as a guess. */
  private void choose(int first, int second, @Nullable Reason reason, Probe room) {
    Choice choice = new Choice(first, second, reason, serial++);
    if (reason == null) {
      guesses.add(choice);
    } else {
      budget.spend(reason.guesses.size());
      for (Choice guess : reason.guesses) {
        guess.dependants.add(choice);
      }
    }
    paths.add(choice);
    int[] nodes = Ints.sortBy(room.nodes(), order.label);
    budget.spend(16L * nodes.length);
    if (room.later()) {
      order.moveAfter(graph.last[first], nodes);
    } else {
      order.moveBefore(second, nodes);
    }
    overlaps.moved(nodes);
  }
}
