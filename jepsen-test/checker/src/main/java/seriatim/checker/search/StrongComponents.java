package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

/**
 * Splits the graph into its strongly connected components once each block is tied into a loop.
 * Legal orders of the components, one after another, make a legal order of the whole, so only
 * blocks of one component ever need to overlap in time.
 */
final class StrongComponents {
  private StrongComponents() {}

  /** By node, its component's number. No edge leads to a lower number. Kosaraju's algorithm. */
  static int[] of(Graph graph) {
    IntList finished = byFinish(graph);
    int[] component = Ints.filled(graph.nodeCount, NONE);
    IntList work = new IntList();
    for (int number = 0; !finished.isEmpty(); number++) {
      for (work.add(finished.pop()); !work.isEmpty(); ) {
        int node = work.pop();
        if (component[node] == NONE) {
          component[node] = number;
          for (int at = graph.predecessors.from(node); at < graph.predecessors.to(node); at++) {
            work.add(graph.predecessors.item(at));
          }
          if (graph.isWrite(node)) {
            work.add(graph.last[node]);
          }
        }
      }
    }
    return component;
  }

  private static IntList byFinish(Graph graph) {
    IntList finished = new IntList();
    boolean[] entered = new boolean[graph.nodeCount];
    IntList work = new IntList();
    for (int root = graph.nodeCount - 1; root >= 0; root--) {
      for (work.add(root); !work.isEmpty(); ) {
        int node = work.pop();
        if (node < 0) {
          finished.add(~node);
        } else if (!entered[node]) {
          entered[node] = true;
          work.add(~node);
          for (int at = graph.successors.from(node); at < graph.successors.to(node); at++) {
            work.add(graph.successors.item(at));
          }
          if (graph.closes(node)) {
            work.add(graph.block[node]);
          }
        }
      }
    }
    return finished;
  }
}
