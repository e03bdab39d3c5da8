package seriatim.checker.proving;

import static seriatim.checker.search.Problem.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import seriatim.checker.FutureRead;
import seriatim.checker.Operation;
import seriatim.checker.StaleRead;
import seriatim.checker.reading.Columns;
import seriatim.checker.search.Groups;
import seriatim.checker.search.Problem;

/**
 * How far a history's reads are from real time. Where values repeat, a read is given the benefit of
 * the latest write that it could have seen.
 */
public record Staleness(@Nullable StaleRead worst, List<FutureRead> futureReads) {
  static final Staleness NOT_STALE = new Staleness(null, List.of());

  static Staleness of(Columns columns, Problem problem) {
    Groups byVersion = new Groups(problem.versionCount, problem.puts);
    int[] keyOfWrite = new int[problem.size];
    Arrays.setAll(keyOfWrite, op -> problem.puts[op] == NONE ? NONE : problem.key[op]);
    Groups byKey = new Groups(problem.keyCount, keyOfWrite);
    int[] latestEnd = latestEnds(problem, byVersion);
    int[] firstToEnd = firstToEnd(problem, byKey);
    List<FutureRead> future = new ArrayList<>();
    int worst = NONE;
    int worstMissed = NONE;
    int worstWritten = 0;
    for (int op = 0; op < problem.size; op++) {
      int version = problem.sees[op];
      if (version == NONE || !problem.certain(op)) {
        continue;
      }
      int ended = problem.end[op];
      int tooLate = byVersion.firstWhere(version, write -> problem.start[write] > ended);
      if (tooLate == byVersion.from(version) && version >= problem.keyCount) {
        int write = problem.origin[byVersion.item(tooLate)];
        future.add(new FutureRead(columns.operation(problem.origin[op]), columns.operation(write)));
        continue;
      }
      int written = tooLate == byVersion.from(version) ? -1 : latestEnd[tooLate - 1];
      int newer = byKey.firstWhere(problem.key[op], write -> problem.start[write] > written);
      int missed = newer < byKey.to(problem.key[op]) ? firstToEnd[newer] : NONE;
      if (missed != NONE
          && problem.end[missed] < problem.start[op]
          && (worst == NONE
              || problem.start[op] - problem.end[missed]
                  > problem.start[worst] - problem.end[worstMissed])) {
        worst = op;
        worstMissed = missed;
        worstWritten = written;
      }
    }
    return new Staleness(
        worst == NONE ? null : measure(columns, problem, worst, worstMissed, worstWritten),
        List.copyOf(future));
  }

  private static StaleRead measure(
      Columns columns, Problem problem, int read, int missed, int written) {
    int writes = 0;
    int operations = 0;
    for (int op = 0; op < problem.size; op++) {
      if (problem.end[op] < problem.start[read]) {
        operations += problem.end[op] > problem.end[missed] ? 1 : 0;
        boolean rival = problem.puts[op] != NONE && problem.key[op] == problem.key[read];
        writes += rival && problem.start[op] > written ? 1 : 0;
      }
    }
    Operation reader = columns.operation(problem.origin[read]);
    Operation writer = columns.operation(problem.origin[missed]);
    OptionalLong from = writer.completedNanos();
    OptionalLong to = reader.invokedNanos();
    OptionalLong nanos =
        from.isPresent() && to.isPresent() && to.getAsLong() >= from.getAsLong()
            ? OptionalLong.of(to.getAsLong() - from.getAsLong())
            : OptionalLong.empty();
    return new StaleRead(reader, writer, writes, operations, nanos);
  }

  /** By place in its group: the latest end among a version's writes up to that one. */
  private static int[] latestEnds(Problem problem, Groups byVersion) {
    int[] ends = new int[problem.size];
    for (int version = 0; version < problem.versionCount; version++) {
      int latest = 0;
      for (int place = byVersion.from(version); place < byVersion.to(version); place++) {
        latest = Math.max(latest, problem.end[byVersion.item(place)]);
        ends[place] = latest;
      }
    }
    return ends;
  }

  /** By place in its group: the first to end among a register's writes from that one on. */
  private static int[] firstToEnd(Problem problem, Groups byKey) {
    int[] firsts = new int[problem.size];
    for (int key = 0; key < problem.keyCount; key++) {
      int first = NONE;
      for (int place = byKey.to(key) - 1; place >= byKey.from(key); place--) {
        int write = byKey.item(place);
        first = first == NONE || problem.end[write] < problem.end[first] ? write : first;
        firsts[place] = first;
      }
    }
    return firsts;
  }
}
