package seriatim.checker;

import static org.assertj.core.api.Assertions.assertThat;
import static seriatim.checker.BruteForce.saw;
import static seriatim.checker.BruteForce.stores;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Checks the proof of an anomaly from the definitions alone. */
final class Audit {
  private Audit() {}

  static void anomaly(History history, Anomaly anomaly, Model model) {
    if (anomaly.minimal()) {
      core(history, anomaly, ops -> BruteForce.valid(ops, model));
    } else {
      List<Operation> core = anomaly.core();
      List<Operation> others =
          history.operations().stream()
              .filter(op -> !core.contains(op) && core.stream().anyMatch(seer -> saw(seer, op)))
              .filter(op -> !BruteForce.sees(op, op.value()))
              .toList();
      assertThat(core).allMatch(BruteForce::mayHaveHappened).doesNotHaveDuplicates();
      assertThat(BruteForce.validWith(core, others, model)).as("the core is valid").isFalse();
    }
    argument(anomaly.argument(), model, List.of());
    History alone = Histories.parse(history.toEdn(anomaly.core()));
    assertThat(Checker.of(model).check(alone).verdict()).isEqualTo(Verdict.INVALID);
  }

  static void core(History history, Anomaly anomaly, Predicate<List<Operation>> valid) {
    List<Operation> core = anomaly.core();
    assertThat(anomaly.minimal()).isTrue();
    assertThat(core).allMatch(BruteForce::mayHaveHappened).doesNotHaveDuplicates();
    assertThat(valid.test(core)).as("the core is valid").isFalse();
    for (Operation op : core) {
      assertThat(valid.test(without(core, op))).as("valid without %s", op).isTrue();
      if (history.operations().stream().anyMatch(w -> BruteForce.mayHaveHappened(w) && saw(op, w))
          && !BruteForce.sees(op, null)) {
        assertThat(core).as("the write behind %s", op).anyMatch(write -> saw(op, write));
      }
    }
  }

  private static List<Operation> without(List<Operation> ops, Operation victim) {
    List<Operation> rest = new ArrayList<>(ops);
    rest.remove(victim);
    for (Operation op : List.copyOf(rest)) {
      rest = rest.contains(op) && saw(op, victim) ? without(rest, op) : rest;
    }
    return rest;
  }

  static void argument(Argument argument, Model model, List<Step> assumed) {
    if (argument instanceof Argument.Cycle cycle) {
      Operation start = cycle.steps().get(0).from();
      chain(cycle.steps(), start, start, model, assumed);
    } else if (argument instanceof Argument.Split split
        && split.cases().get(0).assumption().kind() == Step.Kind.ASSUMED_SOURCE) {
      split.cases().forEach(each -> argument(each.argument(), model, assumed));
    } else if (argument instanceof Argument.Split split) {
      assertThat(split.cases()).hasSize(2);
      Step one = split.cases().get(0).assumption();
      Step other = split.cases().get(1).assumption();
      assertThat(List.of(one.from(), one.to())).isEqualTo(List.of(other.to(), other.from()));
      for (Argument.Case each : split.cases()) {
        List<Step> more = new ArrayList<>(assumed);
        more.add(each.assumption());
        argument(each.argument(), model, more);
      }
    }
  }

  private static void chain(
      List<Step> steps, Operation from, Operation to, Model model, List<Step> assumed) {
    assertThat(steps).isNotEmpty();
    Operation at = from;
    for (Step step : steps) {
      assertThat(step.from()).isEqualTo(at);
      assertThat(holds(step, model, assumed)).as(step.sentence()).isTrue();
      at = step.to();
    }
    assertThat(at).isEqualTo(to);
  }

  private static boolean holds(Step step, Model model, List<Step> assumed) {
    Operation from = step.from();
    Operation to = step.to();
    List<Step> because = step.because();
    boolean rivals = !from.equals(to) && stores(to) && from.key().equals(to.key());
    return switch (step.kind()) {
      case PROCESS_ORDER -> BruteForce.precedes(from, to, Model.SEQUENTIAL);
      case REAL_TIME -> model == Model.LINEARIZABLE && BruteForce.precedes(from, to, model);
      case LOGICAL_TIME, ASSUMED_SOURCE -> false;
      case READS_FROM -> saw(to, from);
      case ASSUMED -> assumed.contains(step);
      case OVERWRITTEN -> {
        if (because.isEmpty()) {
          yield rivals && BruteForce.sees(from, null);
        }
        chain(because, because.get(0).from(), to, model, assumed);
        yield rivals && saw(from, because.get(0).from());
      }
      case WRITE_ORDER -> {
        Operation read = because.get(because.size() - 1).to();
        chain(because, from, read, model, assumed);
        yield rivals && stores(from) && saw(read, to);
      }
    };
  }
}
