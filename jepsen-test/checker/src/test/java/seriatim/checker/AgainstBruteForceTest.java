package seriatim.checker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import seriatim.checker.Operation.Outcome;

/** Run with {@code -Dscale=100} for a soak. */
class AgainstBruteForceTest {
  private static final int SCALE = Integer.getInteger("scale", 1);

  @ParameterizedTest
  @CsvSource({"SEQUENTIAL,true", "SEQUENTIAL,false", "LINEARIZABLE,true", "LINEARIZABLE,false"})
  void randomHistories(Model model, boolean unique) {
    compare(model, 1500 * SCALE, random -> SmallHistories.random(random, unique), unique);
  }

  @ParameterizedTest
  @CsvSource({"SEQUENTIAL,true", "SEQUENTIAL,false", "LINEARIZABLE,true", "LINEARIZABLE,false"})
  void failuresAsEvidence(Model model, boolean unique) {
    compare(
        model, 800 * SCALE, random -> SmallHistories.random(random, unique, true).build(), false);
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void unknownInitialValues(Model model) {
    int rescued = 0;
    for (int seed = 0; seed < 800 * SCALE; seed++) {
      History history =
          SmallHistories.random(new Random(seed * 7919L), seed % 2 == 0, seed % 3 == 0)
              .unknownInitial()
              .build();
      List<Operation> ops = history.operations();
      Result result = Checker.of(model).check(history);
      boolean valid = BruteForce.validFromSomeStart(ops, model);
      assertThat(result.verdict()).as("seed %d", seed).isEqualTo(verdict(history, valid));
      for (Anomaly anomaly : result.anomalies()) {
        assertThat(BruteForce.validFromSomeStart(anomaly.core(), model))
            .as("seed %d", seed)
            .isFalse();
      }
      rescued += valid && !BruteForce.valid(ops, model) ? 1 : 0;
    }
    assertThat(rescued).isGreaterThan(20);
  }

  @Test
  void historiesThatNeedGuessing() {
    int splits = compare(Model.SEQUENTIAL, 40 * SCALE, SmallHistories::nearKnot, true);
    assertThat(splits).isGreaterThan(5);
  }

  @Test
  void logicalTimeInvariant() {
    int invalid = 0;
    int count = 1500 * SCALE;
    for (int seed = 0; seed < count; seed++) {
      boolean unique = seed % 2 == 0;
      History history = SmallHistories.random(new Random(seed), unique);
      BiPredicate<Operation, Operation> precedes =
          (a, b) -> a.logicalEnded().orElseThrow() < logicalStart(history, b);
      Result result = Checker.of(Model.SEQUENTIAL).checkLogicalTime(history);
      assertThat(result.verdict())
          .as("seed %d", seed)
          .isEqualTo(verdict(history, BruteForce.valid(history.operations(), precedes)));
      if (unique && result.verdict() == Verdict.INVALID) {
        invalid++;
        Audit.core(history, result.anomalies().get(0), ops -> BruteForce.valid(ops, precedes));
      }
    }
    assertThat(invalid).isBetween(count / 20, count / 2);
  }

  /** Returns how many anomalies needed a case split. */
  private static int compare(
      Model model, int count, Function<Random, History> make, boolean unique) {
    int invalid = 0;
    int splits = 0;
    for (int seed = 0; seed < count; seed++) {
      History history = make.apply(new Random(seed * 7919L));
      try {
        Result result = Checker.of(model).check(history);
        assertThat(result.verdict())
            .isEqualTo(verdict(history, BruteForce.valid(history.operations(), model)));
        assertThat(result.explanation()).startsWith(result.summary());
        invalid += result.verdict() == Verdict.INVALID ? 1 : 0;
        if (model == Model.SEQUENTIAL && result.verdict() == Verdict.VALID) {
          assertThat(result.linearizable())
              .isEqualTo(Checker.of(Model.LINEARIZABLE).check(history).verdict());
        }
        for (Anomaly anomaly : result.anomalies()) {
          splits += anomaly.argument() instanceof Argument.Split ? 1 : 0;
          assertThat(anomaly.minimal() || !unique).isTrue();
          Audit.anomaly(history, anomaly, model);
        }
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed + "\n" + history.toEdn(history.operations()), e);
      }
    }
    assertThat(invalid).isBetween(count / 6, count * 5 / 6);
    return splits;
  }

  private static Verdict verdict(History history, boolean valid) {
    if (valid && history.operations().stream().noneMatch(op -> op.outcome() == Outcome.OK)) {
      return Verdict.UNKNOWN;
    }
    return valid ? Verdict.VALID : Verdict.INVALID;
  }

  private static long logicalStart(History history, Operation op) {
    List<Operation> earlier =
        history.operations().stream()
            .filter(other -> BruteForce.precedes(other, op, Model.SEQUENTIAL))
            .toList();
    long token =
        earlier.isEmpty() ? 0 : earlier.get(earlier.size() - 1).logicalEnded().orElseThrow();
    return op.logicalBegan().orElse(token);
  }
}
