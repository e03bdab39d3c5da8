package seriatim.checker.proving;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Verdict;
import seriatim.checker.explaining.Violation;

/** What a check has established so far. It outlives a search that runs out of time or memory. */
public final class Evidence {
  public final List<Violation> anomalies = new ArrayList<>();

  /** The ids of a legal order, or after a dead end of the longest legal prefix found. */
  public int[] ids = {};

  public Verdict verdict = Verdict.UNKNOWN;
  public @Nullable String whyUnknown;
  public boolean mayHaveMore = true;
  public Verdict linearizable = Verdict.UNKNOWN;
  public Staleness staleness = Staleness.NOT_STALE;
}
