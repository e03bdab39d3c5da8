package seriatim.checker.proving;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation.Function;
import seriatim.checker.explaining.Diagnosis;
import seriatim.checker.explaining.Violation;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.search.IntList;
import seriatim.checker.search.Ints;
import seriatim.checker.search.Rule;

/** Writes a proof as JSON. It has version 1 unless it needs a field that version 2 added. */
public final class Proof {
  private final StringBuilder fields = new StringBuilder();
  private int version = 1;

  private Proof() {}

  public static String json(Evidence evidence, Rule rule) {
    Proof proof = new Proof();
    if (evidence.columns != null && evidence.whyUnknown == null) {
      proof.established(evidence, evidence.columns);
    } else {
      proof.fields.append(", \"reason\": \"");
      JsonStringEncoder.getInstance()
          .quoteAsString(String.valueOf(evidence.whyUnknown), proof.fields);
      proof.fields.append('"');
    }
    return "{\"version\": "
        + proof.version
        + ", \"model\": \""
        + rule.id
        + "\", \"verdict\": \""
        + evidence.verdict
        + '"'
        + proof.fields
        + "}\n";
  }

  private void established(Evidence evidence, Columns columns) {
    if (evidence.anomalies.isEmpty()) {
      order("order", evidence.rows, columns);
    } else {
      refutation(evidence, evidence.anomalies.get(0), columns);
    }
    if (columns.sorted()) {
      added("real-time", "\"time\"");
    }
    if (columns.unknownInitial) {
      added("initial", "\"unknown\"");
    }
  }

  private void refutation(Evidence evidence, Violation first, Columns columns) {
    int[] core = first.core().stream().mapToInt(op -> columns.rowOf(op.id())).toArray();
    if (first.name().equals(Diagnosis.DEAD_END)) {
      order("prefix", evidence.rows, columns);
      field("stuck", places(core, columns));
      return;
    }
    field("core", places(core, columns));
    field("minimal", first.minimal());
    if (!first.closed() || Arrays.stream(core).anyMatch(row -> columns.refusal[row] != null)) {
      added("others", places(others(core, columns), columns));
    }
  }

  /**
   * Failures stand apart, each with how many of the list go before it, so the list means the same.
   */
  private void order(String name, int[] rows, Columns columns) {
    IntList happened = new IntList();
    List<List<Integer>> failures = new ArrayList<>();
    for (int row : rows) {
      if (columns.refusal[row] == null) {
        happened.add(row);
      } else {
        failures.add(List.of(columns.placeInFile(row), happened.size()));
      }
    }
    field(name, places(happened.toArray(), columns));
    if (!failures.isEmpty()) {
      added("failures", failures);
    }
  }

  /** The updates outside the core that something in it could have seen. */
  private static int[] others(int[] core, Columns columns) {
    Set<List<@Nullable Object>> seen = new HashSet<>();
    Set<@Nullable Object> refused = new HashSet<>();
    for (int row : core) {
      if (columns.refusal[row] == Refusal.MISMATCH) {
        refused.add(columns.key[row]);
      } else if (columns.function[row] != Function.WRITE) {
        seen.add(Arrays.asList(columns.key[row], columns.seen(row)));
      }
    }
    return Ints.where(
        columns.size,
        row ->
            columns.stores(row)
                && !(columns.function[row] == Function.CAS
                    && Objects.equals(columns.expected[row], columns.value[row]))
                && Arrays.binarySearch(core, row) < 0
                && (refused.contains(columns.key[row])
                    || seen.contains(Arrays.asList(columns.key[row], columns.value[row]))));
  }

  private static String places(int[] rows, Columns columns) {
    return Arrays.toString(Ints.pick(columns.sorted() ? columns.place : columns.id, rows));
  }

  private void added(String name, Object json) {
    version = 2;
    field(name, json);
  }

  private void field(String name, Object json) {
    fields.append(", \"").append(name).append("\": ").append(json);
  }
}
