package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a sequential order where few values repeat, by guessing which write each read saw and
 * solving as if values were unique. Each conflict changes one of its guesses. It refutes nothing.
 */
final class ReadsFromGuesser {
  private final Problem problem;
  private final Groups writers;
  private final Random random = new Random(1);

  /**
   * By operation: which of its possible sources it is taken to have seen, the likeliest being 0.
   */
  private final int[] guess;

  ReadsFromGuesser(Problem problem) {
    this.problem = problem;
    writers = new Groups(problem.versionCount, problem.puts);
    guess = new int[problem.size];
  }

  /**
   * Returns a legal order, or null if a conflict has no guess to change. A later call goes on from
   * here.
   */
  @Nullable Answer search(long[] hint, Budget budget) {
    Solver solver = Solver.sequential(List.of(op -> hint[op]), budget);

    int[] sources = problem.sourceCounts();
    while (true) {
      budget.spend(40L * problem.size);
      Problem unique = withOneVersionPerWrite(sources);
      Answer answer = solver.solve(unique);
      if (answer.valid()) {
        return answer;
      }
      int[] doubtful =
          Arrays.stream(solver.minimise(unique, answer.ops))
              .filter(op -> problem.sees[op] != NONE && sources[problem.sees[op]] > 1)
              .toArray();
      if (doubtful.length == 0) {
        return null;
      }
      // A guess that was changed before, and is in a conflict again, is the likelier culprit.
      int[] changed = Arrays.stream(doubtful).filter(op -> guess[op] > 0).toArray();
      int[] suspects = changed.length > 0 && random.nextInt(4) > 0 ? changed : doubtful;
      int op = suspects[random.nextInt(suspects.length)];
      int other = Long.numberOfTrailingZeros(random.nextLong()) % (sources[problem.sees[op]] - 1);
      guess[op] = other < guess[op] ? other : other + 1;
    }
  }

  private Problem withOneVersionPerWrite(int[] sources) {
    int[] sees = Ints.filled(problem.size, NONE);
    int[] puts = Ints.filled(problem.size, NONE);
    int unwritten = problem.keyCount + problem.size;
    for (int op = 0; op < problem.size; op++) {
      if (problem.puts[op] != NONE) {
        puts[op] = problem.keyCount + op;
      }
      if (problem.sees[op] != NONE) {
        sees[op] = sources[problem.sees[op]] == 0 ? unwritten++ : guessed(op);
      }
    }
    int[] names = Ints.upTo(problem.size);
    return new Problem(names, problem.process, problem.key, sees, puts, problem.start, problem.end);
  }

  /** Writes begun before the operation ended, latest first; the initial value; later writes. */
  private int guessed(int op) {
    int version = problem.sees[op];
    int first = writers.from(version);
    int begun =
        writers.firstWhere(version, write -> problem.start[write] > problem.end[op]) - first;
    if (guess[op] < begun) {
      return problem.keyCount + writers.item(first + begun - 1 - guess[op]);
    }
    int initial = version < problem.keyCount ? 1 : 0;
    return guess[op] < begun + initial
        ? version
        : problem.keyCount + writers.item(first + guess[op] - initial);
  }
}
