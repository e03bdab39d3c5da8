package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.function.IntUnaryOperator;

/**
 * Splits the graph into its strongly connected components once each block is tied into a loop.
 * Legal orders of the components, one after another, make a legal order of the whole, so only
 * blocks of one component ever need to overlap in time.
 */
final class StrongComponents {
  private StrongComponents() {}

  /** By node, its component's number. No edge leads to a lower number. Kosaraju's algorithm. */
  static int[] of(Graph graph) {
    return of(
        graph.nodeCount,
        graph.successors,
        graph.predecessors,
        node -> graph.closes(node) ? graph.block[node] : NONE,
        node -> graph.isWrite(node) ? graph.last[node] : NONE);
  }

  /** The same for any graph, in which a node may have one more successor and predecessor. */
  static int[] of(
      int nodeCount,
      Groups successors,
      Groups predecessors,
      IntUnaryOperator next,
      IntUnaryOperator previous) {
    IntList finished = byFinish(nodeCount, successors, next);
    int[] component = Ints.filled(nodeCount, NONE);
    IntList work = new IntList();
    for (int number = 0; !finished.isEmpty(); number++) {
      for (work.add(finished.pop()); !work.isEmpty(); ) {
        int node = work.pop();
        if (component[node] == NONE) {
          component[node] = number;
          for (int at = predecessors.from(node); at < predecessors.to(node); at++) {
            work.add(predecessors.item(at));
          }
          int extra = previous.applyAsInt(node);
          if (extra != NONE) {
            work.add(extra);
          }
        }
      }
    }
    return component;
  }

  private static IntList byFinish(int nodeCount, Groups successors, IntUnaryOperator next) {
    IntList finished = new IntList();
    boolean[] entered = new boolean[nodeCount];
    IntList work = new IntList();
    for (int root = nodeCount - 1; root >= 0; root--) {
      for (work.add(root); !work.isEmpty(); ) {
        int node = work.pop();
        if (node < 0) {
          finished.add(~node);
        } else if (!entered[node]) {
          entered[node] = true;
          work.add(~node);
          for (int at = successors.from(node); at < successors.to(node); at++) {
            work.add(successors.item(at));
          }
          int extra = next.applyAsInt(node);
          if (extra != NONE) {
            work.add(extra);
          }
        }
      }
    }
    return finished;
  }
}
