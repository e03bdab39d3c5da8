package seriatim.checker.explaining;

import static seriatim.checker.explaining.Explanation.count;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Rule;
import seriatim.checker.syntax.Edn;

/** Sentences about what else a verdict may mean, and which option to try. */
public final class Hints {
  private Hints() {}

  /** For a pass in which most operations did not succeed, or none that observes did. */
  public static Optional<String> littleSucceeded(Columns columns) {
    int ok = 0;
    int observed = 0;
    for (int row = 0; row < columns.size; row++) {
      ok += columns.ok(row) ? 1 : 0;
      observed += columns.certain(row) && columns.function[row] != Function.WRITE ? 1 : 0;
    }
    if (2L * ok >= columns.size && observed > 0) {
      return Optional.empty();
    }
    String lost =
        String.format(
            Locale.ROOT,
            "%,d of the %s failed or have an unknown outcome",
            columns.size - ok,
            count(columns.size, "operation"));
    String unseen = "no read or compare-and-set succeeded";
    String why = observed > 0 ? lost : ok == columns.size ? unseen : lost + ", and " + unseen;
    return Optional.of("This pass shows little: " + why + ".");
  }

  public static String failuresCounted(boolean passesWithout) {
    return "A failure that reports a missing key or a refused compare-and-set is evidence of what"
        + " the register held. With --ignore-failures "
        + (passesWithout ? "it is not, and the history passes." : "it is not.");
  }

  public static String initial(@Nullable Object value, Rule rule) {
    return "If registers start as "
        + Edn.brief(value)
        + ", the history is "
        + rule.adjective
        + ": say so with "
        + initialOption(value)
        + ".";
  }

  public static String unknownInitial(Rule rule) {
    return "If the store was already in use, the history is "
        + rule.adjective
        + ": say so with --unknown-initial.";
  }

  static String initialOption(@Nullable Object value) {
    String text = Edn.brief(value);
    return "--initial "
        + (text.matches("[\\w:.+-]+") ? text : "'" + text.replace("'", "'\\''") + "'");
  }

  /** Whether some operation saw a value before any write of it in the core had begun. */
  public static boolean seesTooEarly(Violation anomaly) {
    List<Operation> core = anomaly.core();
    Map<List<@Nullable Object>, Integer> firstWrites = new HashMap<>();
    for (Operation op : core) {
      if (op.function() != Function.READ && op.outcome() != Outcome.FAIL) {
        firstWrites.putIfAbsent(Arrays.asList(op.key(), op.value()), op.id());
      }
    }
    return core.stream()
        .filter(
            op -> op.outcome() == Outcome.OK && op.function() != Function.WRITE && seen(op) != null)
        .anyMatch(
            op ->
                firstWrites.getOrDefault(Arrays.asList(op.key(), seen(op)), Integer.MAX_VALUE)
                    > op.completion().orElseThrow());
  }

  /** The values that the anomaly's reads and compare-and-sets saw. */
  public static Set<@Nullable Object> seen(Violation anomaly) {
    Set<@Nullable Object> values = new LinkedHashSet<>();
    anomaly.core().stream()
        .filter(op -> op.function() != Function.WRITE && op.outcome() != Outcome.FAIL)
        .forEach(op -> values.add(seen(op)));
    return values;
  }

  public static @Nullable Object seen(Operation op) {
    return op.function() == Function.CAS ? op.expected() : op.value();
  }
}
