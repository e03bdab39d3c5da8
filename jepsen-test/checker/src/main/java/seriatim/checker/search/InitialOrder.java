package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

/**
 * A first topological order of the graph, built by running it.
 *
 * <p>Two kinds of step can do no harm and come first: a read that can go, and a whole block that
 * can go while its register has none open. Failing those, a write of the first component opens its
 * block: the one with the earliest hint.
 */
final class InitialOrder {
  /** Shorter than the graph if that has a cycle. */
  final int[] nodes;

  /** How many writes come in the middle of another block. */
  final int overlaps;

  private InitialOrder(int[] nodes, int overlaps) {
    this.nodes = nodes;
    this.overlaps = overlaps;
  }

  static InitialOrder of(Graph graph, int[] components, long[] hint, Budget budget) {
    Run run = new Run(graph, new Heap(components, hint));
    for (int node = run.next(); node != NONE; node = run.next()) {
      budget.spend(8);
      run.place(node);
    }
    return new InitialOrder(run.order.toArray(), run.overlaps);
  }

  private static final class Run {
    private final Graph graph;
    private final int[] key;

    /** By node, its predecessors not yet placed; by write, the edges into its block from such. */
    private final int[] waiting;

    private final int[] blockWaiting;
    private final boolean[] placed;

    /** By register: how many blocks are open, and a linked stack of those that could go whole. */
    private final int[] open;

    private final int[] wholeTop;
    private final int[] wholeBelow;

    private final IntList reads = new IntList();
    private final IntList changedRegisters = new IntList();
    private final Heap writes;
    private final IntList order = new IntList();
    private int overlaps;

    Run(Graph graph, Heap writes) {
      this.graph = graph;
      this.writes = writes;
      key = graph.problem.key;
      waiting = new int[graph.nodeCount];
      blockWaiting = new int[key.length];
      placed = new boolean[graph.nodeCount];
      open = new int[graph.problem.keyCount];
      wholeTop = Ints.filled(open.length, NONE);
      wholeBelow = new int[key.length];
      for (int node = 0; node < graph.nodeCount; node++) {
        countWaits(node);
      }
      for (int op = 0; op < key.length; op++) {
        if (graph.isWrite(op) && blockWaiting[op] == 0) {
          releaseWhole(op);
        }
      }
    }

    private void countWaits(int node) {
      waiting[node] = graph.predecessors.size(node);
      if (waiting[node] == 0) {
        release(node);
      }
      int block = graph.block[node];
      for (int at = graph.predecessors.from(node); at < graph.predecessors.to(node); at++) {
        if (block != NONE && graph.block[graph.predecessors.item(at)] != block) {
          blockWaiting[block]++;
        }
      }
    }

    int next() {
      if (!reads.isEmpty()) {
        return reads.pop();
      }
      while (!changedRegisters.isEmpty()) {
        int register = changedRegisters.pop();
        while (open[register] == 0 && wholeTop[register] != NONE) {
          int write = wholeTop[register];
          wholeTop[register] = wholeBelow[write];
          if (!placed[write] && waiting[write] == 0) {
            return write;
          }
        }
      }
      while (!writes.isEmpty()) {
        int write = writes.remove();
        if (!placed[write]) {
          return write;
        }
      }
      return NONE;
    }

    void place(int node) {
      placed[node] = true;
      order.add(node);
      if (graph.isWrite(node) && open[key[node]]++ > 0) {
        overlaps++;
      }
      int block = graph.block[node];
      if (graph.closes(node) && --open[key[block]] == 0) {
        changedRegisters.add(key[block]);
      }
      for (int at = graph.successors.from(node); at < graph.successors.to(node); at++) {
        int next = graph.successors.item(at);
        if (--waiting[next] == 0) {
          release(next);
        }
        int other = graph.block[next];
        if (other != NONE && other != block && --blockWaiting[other] == 0) {
          releaseWhole(other);
        }
      }
    }

    private void release(int node) {
      if (graph.isWrite(node)) {
        writes.add(node);
      } else {
        reads.add(node);
      }
    }

    private void releaseWhole(int write) {
      wholeBelow[write] = wholeTop[key[write]];
      wholeTop[key[write]] = write;
      changedRegisters.add(key[write]);
    }
  }
}
