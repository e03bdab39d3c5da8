package seriatim.checker.explaining;

import static seriatim.checker.explaining.Explanation.capital;
import static seriatim.checker.search.Problem.NONE;
import static seriatim.checker.search.Sources.INITIAL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Argument;
import seriatim.checker.Operation;
import seriatim.checker.Step;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Core;
import seriatim.checker.search.Ints;
import seriatim.checker.search.Problem;
import seriatim.checker.search.Rule;
import seriatim.checker.search.Sources.Choices;
import seriatim.checker.syntax.Edn;

/**
 * Explains a core whose reads do not name their writes. It supposes a source for each observer,
 * which leaves an anomaly like one of unique values. Where an observer has a few sources, each is a
 * case. All other writes of its value are summed up in a sentence.
 */
final class Suppositions {
  private static final int MOST_CASES_EACH = 3;
  private static final int MOST_CASES = 12;
  private static final int LONGEST_CHAIN = 3;

  private final Columns columns;
  private final Rule rule;
  private final Core core;
  private final Problem problem;
  private final Diagnosis diagnosis;

  /** The core's operations, with what each observer could have seen. */
  private final int[] ops;

  private final Map<Integer, Choices> choices = new TreeMap<>();

  /** By observer, the sources that the argument shows. */
  private final Map<Integer, Set<Integer>> supposed = new HashMap<>();

  private final List<Violation> cases = new ArrayList<>();

  Suppositions(Columns columns, Rule rule, Core core, Diagnosis diagnosis) {
    this.columns = columns;
    this.rule = rule;
    this.core = core;
    this.diagnosis = diagnosis;
    problem = core.problem;
    ops = core.ops();
    for (int op : ops) {
      if (core.heeds(op) || (core.sources.observes(op) && problem.onlyReads(op))) {
        choices.put(op, core.choices(op));
      }
    }
  }

  Violation explain() {
    Argument argument = argue(start(MOST_CASES_EACH));
    if (argument == null) {
      supposed.clear();
      cases.clear();
      argument = Objects.requireNonNull(argue(start(1)));
    }
    List<Operation> shown = columns.operationsAt(Ints.pick(problem.origin, shown()));
    List<String> others = new ArrayList<>();
    choices.forEach((op, its) -> sumUp(op, its, others));
    String name = cases.get(0).name();
    String summary = cases.get(0).summary();
    for (int op : ops) {
      if (problem.refuses(op)) {
        name = "false refusal";
        summary =
            capital(at(op)) + " was refused, yet the register must have held " + valueOf(op) + ".";
      }
    }
    boolean spans =
        core.minimal() && Arrays.stream(ops).anyMatch(op -> problem.key[op] != problem.key[ops[0]]);
    return new Violation(name, summary, shown, false, spans, argument, others, false);
  }

  /** The sources to begin with. An observer that is to be split on has none yet. */
  private Map<Integer, Integer> start(int mostCases) {
    Map<Integer, Integer> sources = new HashMap<>();
    boolean whole =
        choices.keySet().stream()
            .allMatch(op -> !core.heeds(op) || core.choices(op).live().length <= mostCases);
    choices.forEach(
        (op, its) -> {
          // Where not every case can be shown, a write that did happen tells more than one that may
          // have.
          boolean doubtful =
              Arrays.stream(its.live()).allMatch(write -> write >= 0 && !problem.certain(write));
          if (!whole
              && doubtful
              && core.heeds(op)
              && problem.certain(op)
              && its.covered().length > 0) {
            suppose(op, its.covered()[0], sources);
          } else if (!core.heeds(op) || its.live().length < 2 || its.live().length > mostCases) {
            suppose(op, its.likeliest(), sources);
          }
        });
    return sources;
  }

  private void suppose(int op, int source, Map<Integer, Integer> sources) {
    sources.put(op, source);
    supposed.computeIfAbsent(op, unused -> new HashSet<>()).add(source);
  }

  /** Returns null if there are too many cases. */
  private @Nullable Argument argue(Map<Integer, Integer> sources) {
    int[] known =
        Arrays.stream(ops)
            .filter(op -> sources.containsKey(op) || !problem.onlyReads(op))
            .toArray();
    int[] from = Arrays.stream(known).map(op -> sources.getOrDefault(op, NONE)).toArray();
    Violation refuted = refute(known, from);
    if (refuted != null) {
      cases.add(refuted);
      return cases.size() > MOST_CASES ? null : refuted.argument();
    }
    Map.Entry<Integer, Choices> next =
        choices.entrySet().stream()
            .filter(entry -> !sources.containsKey(entry.getKey()))
            .max(
                Comparator.comparing(
                    entry ->
                        problem.certain(entry.getKey()) || sources.containsValue(entry.getKey())))
            .orElseThrow(() -> new IllegalStateException("a refuted core has a legal order"));
    Operation observer = at(next.getKey());
    List<Argument.Case> split = new ArrayList<>();
    for (int source : next.getValue().live()) {
      Map<Integer, Integer> more = new HashMap<>(sources);
      suppose(next.getKey(), source, more);
      Argument argument = argue(more);
      if (argument == null) {
        return null;
      }
      String sentence =
          "Suppose "
              + observer
              + " saw "
              + (source == INITIAL ? "the initial value" : at(source))
              + ".";
      Operation write = source == INITIAL ? observer : at(source);
      split.add(
          new Argument.Case(
              new Step(write, observer, Step.Kind.ASSUMED_SOURCE, sentence, List.of()), argument));
    }
    return new Argument.Split(split);
  }

  private @Nullable Violation refute(int[] known, int[] from) {
    int[] clash = core.clash(known, from);
    if (clash != null) {
      return Diagnosis.twoInitialValues(columns.operationsAt(Ints.pick(problem.origin, clash)));
    }
    Problem part = core.refute(known, from);
    return part == null ? null : diagnosis.of(part);
  }

  /** The core, its supposed sources, and a little of what those rest on if they compare too. */
  private int[] shown() {
    Set<Integer> shown = new TreeSet<>();
    Arrays.stream(ops).forEach(shown::add);
    supposed
        .values()
        .forEach(sources -> sources.stream().filter(op -> op >= 0).forEach(shown::add));
    for (int first : List.copyOf(shown)) {
      int op = first;
      for (int depth = 0; depth < LONGEST_CHAIN && op >= 0 && lacksSource(op, shown); depth++) {
        op = core.sources.likeliest(op);
        if (op >= 0) {
          shown.add(op);
        }
      }
    }
    return shown.stream().mapToInt(op -> op).toArray();
  }

  private boolean lacksSource(int op, Set<Integer> shown) {
    return problem.sees[op] != NONE
        && !choices.containsKey(op)
        && shown.stream()
            .noneMatch(other -> other != op && problem.puts[other] == problem.sees[op]);
  }

  private void sumUp(int op, Choices its, List<String> sentences) {
    Set<Integer> shown = supposed.getOrDefault(op, Set.of());
    long covered = writesBesides(its.covered(), shown);
    long late = writesBesides(its.late(), shown);
    long live = writesBesides(its.live(), shown);
    String of = (problem.refuses(op) ? " of a value besides " : " of ") + valueOf(op);
    if (!core.heeds(op) || shown.isEmpty()) {
      if (covered + late + live > 0) {
        sentences.add("It makes no difference which write" + of + " was seen by " + at(op) + ".");
      }
      return;
    }
    if (covered + late > 0) {
      boolean timed = rule != Rule.SEQUENTIAL;
      List<String> ways = new ArrayList<>();
      if (covered > 0) {
        ways.add(
            timed
                ? "ended before " + at(its.cover()) + " began"
                : "came before " + at(its.cover()) + " in the same process");
      }
      if (late > 0) {
        ways.add(
            timed
                ? "began after " + at(op) + " ended"
                : "came after " + at(op) + " in the same process");
      }
      String many =
          live > 0
              ? "Each of " + Explanation.count(covered + late, "other write")
              : "Each of the other " + Explanation.count(covered + late, "write");
      String one = live > 0 ? "One other write" : "The only other write";
      sentences.add(
          (covered + late == 1 ? one : many) + of + " " + String.join(", or ", ways) + ".");
    }
    if (live > 0) {
      String more = Explanation.count(live, covered + late > 0 ? "further write" : "other write");
      sentences.add(
          "The search also tried "
              + more
              + of
              + " as what "
              + at(op)
              + " saw, and none leaves a legal order.");
    }
    if (!shown.contains(INITIAL)
        && Arrays.stream(its.covered()).anyMatch(source -> source == INITIAL)) {
      sentences.add("The initial value was gone by " + at(its.cover()) + ".");
    } else if (!shown.contains(INITIAL)
        && Arrays.stream(its.live()).anyMatch(source -> source == INITIAL)) {
      sentences.add("Nor is there a legal order in which " + at(op) + " saw the initial value.");
    }
  }

  private static long writesBesides(int[] sources, Set<Integer> shown) {
    return Arrays.stream(sources).filter(source -> source >= 0 && !shown.contains(source)).count();
  }

  private String valueOf(int op) {
    return Edn.brief(columns.seen(problem.origin[op]));
  }

  private Operation at(int op) {
    return columns.operation(problem.origin[op]);
  }
}
