package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

/**
 * What must precede what in any sequential order, before rival writes are ordered.
 *
 * <p>The nodes are the operations, then one extra node for each block that ends in several reads. A
 * block is named by its first node, its write.
 */
final class Graph {
  final Problem problem;
  final int nodeCount;
  final Groups successors;
  final Groups predecessors;

  /** By write: the last node of its block. NONE for other operations. */
  final int[] last;

  /** By node: the write whose block it is in, or NONE for an initial value's block. */
  final int[] block;

  private final IntList tails = new IntList();
  private final IntList heads = new IntList();
  private int nodes;

  Graph(ReadsFrom sources) {
    problem = sources.problem;
    nodes = problem.size;
    int[] before = problem.predecessors();
    for (int op = 0; op < problem.size; op++) {
      edge(before[op], op);
      edge(sources.of(op), op);
      if (problem.puts[op] == NONE) {
        edge(op, sources.replacer[problem.sees[op]]);
      }
    }
    int[] initialLast = new int[problem.keyCount];
    for (int key = 0; key < problem.keyCount; key++) {
      initialLast[key] = lastNode(sources, NONE, key);
    }
    last = Ints.filled(problem.size, NONE);
    for (int op = 0; op < problem.size; op++) {
      if (problem.sees[op] == NONE) {
        last[op] = lastNode(sources, op, problem.puts[op]);
        edge(initialLast[problem.key[op]], op);
      }
    }
    nodeCount = nodes;
    block = Ints.filled(nodeCount, NONE);
    for (int op = 0; op < problem.size; op++) {
      if (last[op] != NONE) {
        block[last[op]] = op;
        for (int storer = op; storer != NONE; storer = sources.replacer[problem.puts[storer]]) {
          block[storer] = op;
          int version = problem.puts[storer];
          for (int at = sources.observers.from(version); at < sources.observers.to(version); at++) {
            block[sources.observers.item(at)] = op;
          }
        }
      }
    }
    int[] from = tails.toArray();
    int[] to = heads.toArray();
    successors = new Groups(nodeCount, from, to);
    predecessors = new Groups(nodeCount, to, from);
  }

  boolean isWrite(int node) {
    return node < problem.size && last[node] != NONE;
  }

  /** Whether the node is the last of a write's block. */
  boolean closes(int node) {
    return block[node] != NONE && last[block[node]] == node;
  }

  /**
   * A clock made from the graph alone: for each write, the length of the longest path to its
   * block's last node.
   */
  long[] depths(int[] topologicalOrder) {
    int[] depth = new int[nodeCount];
    for (int node : topologicalOrder) {
      for (int at = successors.from(node); at < successors.to(node); at++) {
        depth[successors.item(at)] = Math.max(depth[successors.item(at)], depth[node] + 1);
      }
    }
    long[] hint = new long[problem.size];
    for (int op = 0; op < problem.size; op++) {
      hint[op] = last[op] == NONE ? 0 : depth[last[op]];
    }
    return hint;
  }

  /** The operations on a path, less those that process order lets it skip. */
  int[] operationsOn(IntList path) {
    IntList ops = new IntList();
    for (int i = 0; i < path.size(); i++) {
      int node = path.get(i);
      boolean skippable =
          i > 0
              && i + 1 < path.size()
              && inProcessOrder(path.get(i - 1), node)
              && inProcessOrder(node, path.get(i + 1));
      if (node < problem.size && !skippable) {
        ops.add(node);
      }
    }
    return ops.toArray();
  }

  /** The operations of a short cycle, given all the nodes that a topological sort could place. */
  int[] cycleOutside(int[] placed) {
    boolean[] sorted = new boolean[nodeCount];
    for (int node : placed) {
      sorted[node] = true;
    }
    int onCycle = Ints.where(nodeCount, node -> !sorted[node])[0];
    boolean[] visited = new boolean[nodeCount];
    while (!visited[onCycle]) {
      visited[onCycle] = true;
      int at = predecessors.from(onCycle);
      while (sorted[predecessors.item(at)]) {
        at++;
      }
      onCycle = predecessors.item(at);
    }
    int[] next = Ints.filled(nodeCount, NONE);
    IntList queue = new IntList();
    queue.add(onCycle);
    for (int i = 0; next[onCycle] == NONE; i++) {
      for (int node : predecessors.toArray(queue.get(i))) {
        if (!sorted[node] && next[node] == NONE) {
          next[node] = queue.get(i);
          queue.add(node);
        }
      }
    }
    IntList path = new IntList();
    path.add(onCycle);
    do {
      path.add(next[path.get(path.size() - 1)]);
    } while (path.get(path.size() - 1) != onCycle);
    return operationsOn(path);
  }

  private boolean inProcessOrder(int earlier, int later) {
    return earlier < later
        && later < problem.size
        && problem.process[earlier] == problem.process[later]
        && problem.certain(earlier);
  }

  private int lastNode(ReadsFrom sources, int write, int firstVersion) {
    int storer = write;
    int version = firstVersion;
    while (sources.replacer[version] != NONE) {
      storer = sources.replacer[version];
      version = problem.puts[storer];
    }
    Groups reads = sources.observers;
    if (reads.size(version) <= 1) {
      return reads.size(version) == 0 ? storer : reads.item(reads.from(version));
    }
    for (int at = reads.from(version); at < reads.to(version); at++) {
      edge(reads.item(at), nodes);
    }
    return nodes++;
  }

  private void edge(int from, int to) {
    if (from != NONE && to != NONE) {
      tails.add(from);
      heads.add(to);
    }
  }
}
