package seriatim.checker.proving;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Verdict;
import seriatim.checker.explaining.Violation;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Ints;

/** What a check has established so far. It outlives a search that runs out of time or memory. */
public final class Evidence {
  public final List<Violation> anomalies = new ArrayList<>();

  public final List<String> hints = new ArrayList<>();

  /** The history as it was checked, or null if it was not. */
  @Nullable Columns columns;

  /** The rows of a legal order, or after a dead end of the longest legal prefix found. */
  int[] rows = {};

  public boolean ambiguous;
  public Verdict verdict = Verdict.UNKNOWN;
  public @Nullable String whyUnknown;
  public boolean mayHaveMore = true;
  public Verdict linearizable = Verdict.UNKNOWN;
  public Staleness staleness = Staleness.NOT_STALE;

  /** The ids of the order's operations, without the failures. */
  public int[] order() {
    Columns checked = Objects.requireNonNull(columns);
    int[] happened = Ints.where(rows.length, at -> checked.refusal[rows[at]] == null);
    return Ints.pick(checked.id, Ints.pick(rows, happened));
  }
}
