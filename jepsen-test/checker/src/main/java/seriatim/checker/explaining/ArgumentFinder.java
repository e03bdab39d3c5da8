package seriatim.checker.explaining;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Argument;
import seriatim.checker.Operation;
import seriatim.checker.Step;
import seriatim.checker.Step.Kind;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Budget;
import seriatim.checker.search.IntList;
import seriatim.checker.search.Problem;
import seriatim.checker.search.ReadsFrom;
import seriatim.checker.search.Rule;

/**
 * Finds an argument, in steps that a person can check, that a core has no legal order.
 *
 * <p>It draws every consequence of two rules, the plainer one first, until there is a cycle. If a
 * read saw write w, and x is another write to that register: x after w puts the read before x, and
 * x before the read puts x before w. When the rules give nothing new, it splits on two writes.
 */
final class ArgumentFinder {
  private final Problem core;
  private final Rule rule;
  private final Budget budget;
  private final Columns columns;
  private final int[] source;
  private final List<List<Link>> out = new ArrayList<>();
  private final List<Link> trail = new ArrayList<>();
  private final IdentityHashMap<Link, Step> worded = new IdentityHashMap<>();

  /**
   * A step before it is put into words.
   *
   * @param via the write that was overwritten, or the read that orders two writes, or NONE
   */
  private record Link(int from, int to, Kind kind, int via, List<Link> because) {}

  /** The core's reads must name their writes, and every value seen must have a source. */
  ArgumentFinder(Columns columns, Problem core, Rule rule, Budget budget) {
    this.core = core;
    this.rule = rule;
    this.budget = budget;
    this.columns = columns;
    for (int op = 0; op < core.size; op++) {
      out.add(new ArrayList<>());
    }
    source = new int[core.size];
    Arrays.setAll(source, new ReadsFrom(core)::of);
  }

  Argument prove() {
    for (int to = 0; to < core.size; to++) {
      budget.spend(core.size);
      if (source[to] != NONE) {
        add(new Link(source[to], to, Kind.READS_FROM, NONE, List.of()));
      }
      for (int from = 0; from < core.size; from++) {
        Kind kind = givenOrder(from, to);
        if (kind != null) {
          budget.spend(64);
          add(new Link(from, to, kind, NONE, List.of()));
        }
      }
    }
    return refute();
  }

  private @Nullable Kind givenOrder(int from, int to) {
    boolean sameProcess = core.process[from] == core.process[to] && from < to;
    if (rule == Rule.SEQUENTIAL) {
      return sameProcess && core.certain(from) ? Kind.PROCESS_ORDER : null;
    }
    if (core.end[from] >= core.start[to]) {
      return null;
    }
    if (sameProcess) {
      return Kind.PROCESS_ORDER;
    }
    return rule == Rule.LINEARIZABLE ? Kind.REAL_TIME : Kind.LOGICAL_TIME;
  }

  private Argument refute() {
    List<Link> cycle = saturate();
    if (cycle != null) {
      return new Argument.Cycle(steps(cycle));
    }
    int[] pair = bestSplit();
    List<Argument.Case> cases = new ArrayList<>();
    for (int side = 0; side < 2; side++) {
      int mark = trail.size();
      Link assumption = assume(pair[side], pair[1 - side]);
      Argument argument = refute();
      undo(mark);
      Step assumed = worded.get(assumption);
      if (assumed == null) {
        return argument; // It never used the assumption, so it needs no split.
      }
      cases.add(new Argument.Case(assumed, argument));
    }
    return new Argument.Split(cases);
  }

  /** Two unordered writes to one register, for which most cases fail at once. */
  private int[] bestSplit() {
    @Nullable Link[][] reach = reachability();
    int[] best = null;
    int bestClosed = -1;
    for (int a = 0; a < core.size && bestClosed < 2; a++) {
      for (int b = a + 1; b < core.size && bestClosed < 2; b++) {
        if (core.puts[a] != NONE && rivals(a, b) && reach[a][b] == null && reach[b][a] == null) {
          int closed = (failsAtOnce(a, b) ? 1 : 0) + (failsAtOnce(b, a) ? 1 : 0);
          if (closed > bestClosed) {
            bestClosed = closed;
            best = new int[] {a, b};
          }
        }
      }
    }
    if (best == null) {
      throw new IllegalStateException("a core that the search refuted has a legal order");
    }
    return best;
  }

  private boolean failsAtOnce(int first, int second) {
    int mark = trail.size();
    assume(first, second);
    boolean fails = saturate() != null;
    undo(mark);
    return fails;
  }

  /** Applies the rules until there is a cycle, which it returns, or nothing new follows. */
  private @Nullable List<Link> saturate() {
    while (true) {
      @Nullable Link[][] reach = reachability();
      List<Link> shortest = null;
      for (int op = 0; op < core.size; op++) {
        List<Link> cycle = reach[op][op] == null ? null : path(reach, op, op);
        if (cycle != null && (shortest == null || weight(cycle) < weight(shortest))) {
          shortest = cycle;
        }
      }
      if (shortest != null
          || !(derive(reach, Kind.OVERWRITTEN) || derive(reach, Kind.WRITE_ORDER))) {
        return shortest;
      }
    }
  }

  private boolean derive(@Nullable Link[][] reach, Kind kind) {
    int mark = trail.size();
    for (int read = 0; read < core.size; read++) {
      budget.spend(core.size);
      int write = source[read];
      for (int other = 0; other < core.size && core.sees[read] != NONE; other++) {
        if (other == write || !rivals(read, other)) {
          continue;
        }
        if (kind == Kind.OVERWRITTEN && reach[read][other] == null) {
          if (write == NONE) {
            add(new Link(read, other, kind, NONE, List.of()));
          } else if (reach[write][other] != null) {
            add(new Link(read, other, kind, write, path(reach, write, other)));
          }
        } else if (kind == Kind.WRITE_ORDER
            && write != NONE
            && reach[other][read] != null
            && reach[other][write] == null) {
          add(new Link(other, write, kind, read, path(reach, other, read)));
        }
      }
    }
    return trail.size() > mark;
  }

  private boolean rivals(int op, int write) {
    return op != write && core.puts[write] != NONE && core.key[op] == core.key[write];
  }

  /** For each pair of operations, the last link of a shortest path between them, or null. */
  private @Nullable Link[][] reachability() {
    budget.spend((long) core.size * (core.size + trail.size()));
    @Nullable Link[][] reach = new Link[core.size][core.size];
    for (int from = 0; from < core.size; from++) {
      IntList queue = new IntList();
      queue.add(from);
      for (int i = 0; i < queue.size(); i++) {
        for (Link link : out.get(queue.get(i))) {
          if (reach[from][link.to] == null) {
            reach[from][link.to] = link;
            queue.add(link.to);
          }
        }
      }
    }
    return reach;
  }

  private List<Link> path(@Nullable Link[][] reach, int from, int to) {
    List<Link> path = new ArrayList<>();
    for (Link link = reach[from][to]; link != null; link = reach[from][link.from]) {
      path.add(link);
      if (link.from == from) {
        break;
      }
    }
    budget.spend(path.size());
    Collections.reverse(path);
    return path;
  }

  private static int weight(List<Link> cycle) {
    int weight = 0;
    for (Link link : cycle) {
      weight += 1 + link.because.size();
    }
    return weight;
  }

  private Link assume(int first, int second) {
    Link link = new Link(first, second, Kind.ASSUMED, NONE, List.of());
    add(link);
    return link;
  }

  private void add(Link link) {
    out.get(link.from).add(link);
    trail.add(link);
  }

  private void undo(int mark) {
    while (trail.size() > mark) {
      List<Link> links = out.get(trail.remove(trail.size() - 1).from);
      links.remove(links.size() - 1);
    }
  }

  private List<Step> steps(List<Link> links) {
    List<Step> steps = new ArrayList<>();
    for (Link link : links) {
      Step step = worded.get(link);
      if (step == null) {
        Operation via = link.via == NONE ? null : at(link.via);
        step = Sentences.step(at(link.from), at(link.to), link.kind, via, steps(link.because));
        worded.put(link, step);
      }
      steps.add(step);
    }
    return steps;
  }

  private Operation at(int op) {
    return columns.operation(core.origin[op]);
  }
}
