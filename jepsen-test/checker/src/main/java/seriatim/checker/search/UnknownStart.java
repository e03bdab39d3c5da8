package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;

/**
 * Decides a problem whose registers start with unknown values. It guesses those and solves. The
 * operations of each conflict are gathered, and searched with the initial values left open: either
 * they have no legal order then, or their order gives the next guess.
 */
final class UnknownStart {
  private UnknownStart() {}

  static Answer solve(Problem problem, Solver solver, Budget budget) {
    Sources sources = solver.sources(problem);
    int[] initial = likeliest(sources);
    int[] gathered = {};
    while (true) {
      Answer answer = solver.decide(problem.startingWith(initial));
      if (answer.valid()) {
        return answer;
      }
      int[] more =
          answer.kind == Answer.Kind.CONFLICT ? Ints.union(gathered, answer.ops) : gathered;
      gathered = more.length > gathered.length ? more : Ints.upTo(problem.size);
      Answer open = new SourceSearch(sources, gathered, op -> true, solver, budget).run();
      if (!open.valid() || gathered.length == problem.size) {
        return open;
      }
      int[] heeded = gathered;
      problem.adoptInitial(open.ops, op -> Arrays.binarySearch(heeded, op) >= 0, initial);
    }
  }

  /** By register: a value that nothing wrote, or else the first seen before any write of it. */
  private static int[] likeliest(Sources sources) {
    Problem problem = sources.problem;
    int[] initial = Ints.upTo(problem.keyCount);
    int[] strength = new int[problem.keyCount];
    for (int op = 0; op < problem.size; op++) {
      if (problem.sees[op] != NONE && problem.certain(op)) {
        int need = sources.count(op) == 1 ? 3 : sources.likeliest(op) == Sources.INITIAL ? 2 : 1;
        if (need > strength[problem.key[op]]) {
          strength[problem.key[op]] = need;
          initial[problem.key[op]] = problem.sees[op];
        }
      }
    }
    return initial;
  }
}
