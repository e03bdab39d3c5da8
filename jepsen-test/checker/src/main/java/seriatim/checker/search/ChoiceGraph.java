package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The graph with the choices made so far, and searches in it that the current order bounds. */
final class ChoiceGraph {
  private final Graph graph;
  private final long[] label;
  private final Budget budget;
  private final @Nullable Choice[] out;
  private final @Nullable Choice[] in;

  /** By node: which search reached it, from which neighbour, and over which choice if any. */
  private final long[] mark;

  private final int[] parent;
  private final @Nullable Choice[] over;
  private final IntList ahead = new IntList();
  private final IntList behind = new IntList();
  private long stamp;
  private long low;
  private long high;
  private Choice.@Nullable Reason found;

  /**
   * What testing an edge showed: the cycle it would close, or the nodes to move to make room.
   *
   * @param later whether the nodes go after the edge's tail; otherwise they go before its head
   */
  @SuppressWarnings("ArrayRecordComponent") // Probes are never compared.
  record Probe(Choice.@Nullable Reason cycle, int[] nodes, boolean later) {}

  ChoiceGraph(Graph graph, NodeOrder order, Budget budget) {
    this.graph = graph;
    this.label = order.label;
    this.budget = budget;
    out = new Choice[graph.nodeCount];
    in = new Choice[graph.nodeCount];
    mark = new long[graph.nodeCount];
    parent = new int[graph.nodeCount];
    over = new Choice[graph.nodeCount];
  }

  void add(Choice choice) {
    int tail = graph.last[choice.first];
    choice.nextOut = out[tail];
    out[tail] = choice;
    choice.nextIn = in[choice.second];
    in[choice.second] = choice;
  }

  void remove(Choice choice) {
    if (choice.retracted) {
      return;
    }
    choice.retracted = true;
    int tail = graph.last[choice.first];
    Choice before = null;
    for (Choice c = out[tail]; c != null && c.serial != choice.serial; c = c.nextOut) {
      before = c;
    }
    if (before == null) {
      out[tail] = choice.nextOut;
    } else {
      before.nextOut = choice.nextOut;
    }
    before = null;
    for (Choice c = in[choice.second]; c != null && c.serial != choice.serial; c = c.nextIn) {
      before = c;
    }
    if (before == null) {
      in[choice.second] = choice.nextIn;
    } else {
      before.nextIn = choice.nextIn;
    }
  }

  /**
   * Tests putting block {@code first} before block {@code second}. It searches from both ends of
   * the new edge in turn, so it costs about twice the smaller side.
   */
  Probe probe(int first, int second) {
    int tail = graph.last[first];
    low = label[second];
    high = label[tail];
    stamp += 2;
    found = null;
    ahead.truncate(0);
    behind.truncate(0);
    if (high < low) {
      return new Probe(null, new int[0], true);
    }
    visit(second, NONE, null, true);
    visit(tail, NONE, null, false);
    for (int i = 0; found == null; i++) {
      if (i == behind.size()) {
        return new Probe(null, behind.toArray(), false);
      }
      if (i == ahead.size()) {
        return new Probe(null, ahead.toArray(), true);
      }
      expand(ahead.get(i), graph.successors, true);
      expand(behind.get(i), graph.predecessors, false);
    }
    return new Probe(found, new int[0], true);
  }

  private void expand(int node, Groups neighbours, boolean forward) {
    int from = neighbours.from(node);
    int to = neighbours.to(node);
    budget.spend(1 + to - from);
    long own = forward ? stamp : stamp + 1;
    long[] labels = label;
    long least = low;
    long width = high - low;
    for (int at = from; at < to; at++) {
      int next = neighbours.item(at);
      // One test for both bounds, because which of them a neighbour fails cannot be foreseen.
      long above = labels[next] - least;
      if ((above | (width - above)) >= 0 && mark[next] != own) {
        visit(next, node, null, forward);
      }
    }
    if (forward) {
      for (Choice c = out[node]; c != null; c = c.nextOut) {
        visit(c.second, node, c, true);
      }
    } else {
      for (Choice c = in[node]; c != null; c = c.nextIn) {
        visit(graph.last[c.first], node, c, false);
      }
    }
  }

  private void visit(int node, int from, @Nullable Choice choice, boolean forward) {
    if (label[node] < low || label[node] > high || found != null) {
      return;
    }
    long own = forward ? stamp : stamp + 1;
    if (mark[node] < stamp) {
      mark[node] = own;
      parent[node] = from;
      over[node] = choice;
      (forward ? ahead : behind).add(node);
    } else if (mark[node] != own) {
      found = forward ? trace(from, choice, node) : trace(node, choice, from);
    }
  }

  /** The path that the two searches make where they meet, at the edge from tail to head. */
  private Choice.Reason trace(int tail, @Nullable Choice bridge, int head) {
    List<Choice> choices = new ArrayList<>();
    if (bridge != null) {
      choices.add(bridge);
    }
    IntList reversed = new IntList();
    climb(tail, reversed, choices);
    IntList path = new IntList();
    while (!reversed.isEmpty()) {
      path.add(reversed.pop());
    }
    climb(head, path, choices);
    return Choice.Reason.path(graph.operationsOn(path), choices);
  }

  private void climb(int from, IntList nodes, List<Choice> choices) {
    for (int node = from; node != NONE; node = parent[node]) {
      nodes.add(node);
      Choice choice = over[node];
      if (choice != null) {
        choices.add(choice);
      }
    }
  }
}
