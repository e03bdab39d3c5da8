package seriatim.checker.search;

import static org.assertj.core.api.Assertions.assertThat;
import static seriatim.checker.search.Problem.NEVER;
import static seriatim.checker.search.Problem.NONE;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each search over repeated values alone, against a search of every order. */
class MethodsTest {
  private static final int TRIALS = 3000 * Integer.getInteger("scale", 1);

  private final Budget budget = new Budget(Duration.ofDays(1), message -> {});

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theExactSearchesAgreeWithTheOracle(boolean timed) {
    Solver solver =
        timed ? Solver.linearizable(budget) : Solver.sequential(List.of(op -> op), budget);
    int valid = 0;
    for (int seed = 0; seed < TRIALS; seed++) {
      Problem problem = problem(new Random(seed * 7919L), timed ? 1 : 2);
      boolean expected = extend(problem, timed, 0, Ints.upTo(problem.keyCount), new HashSet<>());
      Problem merged = problem.withUnseenMerged();
      long[] hint = Ints.widen(problem.start);
      PrefixSearch search =
          timed
              ? new TimedSearch(merged, false, budget)
              : new InterleavingSearch(merged, hint, problem.size, budget);
      Sources sources = solver.sources(problem);
      int[] all = Ints.upTo(problem.size);
      assertThat(search.run().valid()).as("prefixes, seed %d", seed).isEqualTo(expected);
      assertThat(new SourceSearch(sources, all, op -> true, solver, budget).run().valid())
          .as("sources, seed %d", seed)
          .isEqualTo(expected);
      if (expected) {
        valid++;
        assertThat(SourceSearch.upTo(1 + seed % 3, sources, all, solver, budget).run().valid())
            .as("blind, seed %d", seed)
            .isTrue();
        assertThat(timed ? sources.stranded() : null).as("stranded, seed %d", seed).isNull();
        assertThat(!timed || new TimedSearch(merged, true, budget).run().valid())
            .as("reused, seed %d", seed)
            .isTrue();
      }
    }
    assertThat(valid).isBetween(TRIALS / 10, TRIALS * 9 / 10);
  }

  @Test
  void theLocalSearchFindsOnlyLegalOrdersAndMostOfThem() {
    int valid = 0;
    int found = 0;
    for (int seed = 0; seed < TRIALS / 3; seed++) {
      Problem problem = problem(new Random(seed * 7919L), 2);
      valid += extend(problem, false, 0, Ints.upTo(problem.keyCount), new HashSet<>()) ? 1 : 0;
      Answer answer = new LocalSearch(problem, budget).run(100_000);
      if (answer != null) {
        found++;
        int done = 0;
        int[] held = Ints.upTo(problem.keyCount);
        for (int op : answer.ops) {
          assertThat(mayGo(problem, false, done, held, op)).as("seed %d", seed).isTrue();
          done |= 1 << op;
          held[problem.key[op]] =
              problem.puts[op] == NONE ? held[problem.key[op]] : problem.puts[op];
        }
        assertThat(answer.ops).contains(Ints.where(problem.size, problem::certain));
      }
    }
    assertThat(found).isGreaterThan(valid * 3 / 4);
  }

  @Test
  void registersUsedInTurnStandAloneAndOthersStayTogether() {
    int[] all = Ints.upTo(6);
    int[] process = {0, 0, 0, 1, 1, 1};
    int[] key = {3, 0, 1, 1, 0, 2};
    Problem problem = new Problem(all, process, key, Ints.filled(6, NONE), key, all, all);
    assertThat(IndependentParts.of(problem))
        .containsExactly(new int[] {0}, new int[] {1, 2, 3, 4}, new int[] {5});
  }

  private static boolean extend(
      Problem problem, boolean timed, int done, int[] held, Set<String> tried) {
    if (!tried.add(done + Arrays.toString(held))) {
      return false;
    }
    boolean finished = true;
    for (int op = 0; op < problem.size; op++) {
      finished &= (done >> op & 1) != 0 || !problem.certain(op);
      if (mayGo(problem, timed, done, held, op)) {
        int[] after = held.clone();
        after[problem.key[op]] =
            problem.puts[op] == NONE ? held[problem.key[op]] : problem.puts[op];
        if (extend(problem, timed, done | 1 << op, after, tried)) {
          return true;
        }
      }
    }
    return finished;
  }

  private static boolean mayGo(Problem problem, boolean timed, int done, int[] held, int op) {
    for (int other = 0; other < problem.size; other++) {
      boolean bound = timed || problem.process[other] == problem.process[op];
      if (bound && problem.end[other] < problem.start[op] && (done >> other & 1) == 0) {
        return false;
      }
    }
    return (done >> op & 1) == 0
        && (problem.isWrite(op) || problem.accepts(op, held[problem.key[op]]));
  }

  /** Writes, reads, compare-and-sets and refusals of a few values. Some updates are unknown. */
  private static Problem problem(Random random, int keys) {
    int size = 4 + random.nextInt(9);
    int values = 2 + random.nextInt(3);
    int[] process = new int[size];
    int[] key = new int[size];
    int[] sees = Ints.filled(size, NONE);
    int[] puts = Ints.filled(size, NONE);
    int[] shuns = Ints.filled(size, NONE);
    int[] end = new int[size];
    int[] free = new int[size + 2];
    for (int op = 0; op < size; op++) {
      process[op] = random.nextInt(2);
      while (free[process[op]] > op) {
        process[op]++;
      }
      key[op] = op < keys ? op : random.nextInt(keys);
      int kind = random.nextInt(8);
      int version = key[op] + keys * random.nextInt(values);
      if (kind < 4) {
        puts[op] = key[op] + keys * random.nextInt(values + 1);
      }
      if (kind >= 3) {
        (kind < 6 ? sees : shuns)[op] = version;
      }
      int last = op + random.nextInt(4);
      free[process[op]] = last + 1;
      end[op] = kind < 4 && random.nextInt(3) == 0 ? NEVER : last;
    }
    int[] all = Ints.upTo(size);
    return new Problem(all, process, key, sees, puts, all, end, shuns, false);
  }
}
