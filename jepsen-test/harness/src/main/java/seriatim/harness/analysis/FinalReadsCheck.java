package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.api.Promises;
import seriatim.harness.store.Description;
import seriatim.harness.workload.Ledger;

/**
 * Whether the final reads would expose a lost write. Whether they did is for {@link LostWriteCheck}
 * and the consistency checks to say.
 *
 * <p>On each node, every register must be read by a process that is ordered after the writers. In a
 * linearizable system real time sees to that. Otherwise a process is so ordered once it has seen
 * the last value of every marker, or once its logical time has passed theirs in a system that keeps
 * the logical-time invariant.
 */
final class FinalReadsCheck {
  private static final String NAME = "final-reads";

  private final Map<String, Long> markers = new HashMap<>();
  private final Set<String> registers = new HashSet<>();
  private final Map<Long, Long> unmarkedWrites = new HashMap<>();
  private final Promises promises;
  private long writes;
  private long token;

  private FinalReadsCheck(Promises promises) {
    this.promises = promises;
  }

  static Finding of(Description description, History history, Timeline timeline) {
    if (!timeline.finished()) {
      return Finding.of(
          NAME,
          Verdict.UNKNOWN,
          "The run was cut short before they ended, so a lost write could be unseen. Run it again.");
    }
    FinalReadsCheck check = new FinalReadsCheck(description.promises());
    Timeline.invokedBetween(history, 0, timeline.finalReads()).forEach(check::written);
    Map<Long, List<Operation>> readers =
        Timeline.invokedBetween(history, timeline.finalReads(), Timeline.END).stream()
            .filter(
                op ->
                    op.outcome() == Operation.Outcome.OK
                        && op.function() == Operation.Function.READ)
            .collect(Collectors.groupingBy(Operation::process));

    List<String> unread = new ArrayList<>();
    long covered = check.writes;
    for (String node : description.members()) {
      OptionalLong best = check.writesCovered(readers.values(), node);
      if (best.isEmpty()) {
        unread.add(node);
      }
      covered = Math.min(covered, best.orElse(0));
    }
    if (!unread.isEmpty()) {
      return Finding.of(
          NAME,
          Verdict.UNKNOWN,
          "No reader on %s both caught up with the writers and read every register, so a lost write could be unseen. See the nodes' logs.",
          String.join(", ", unread));
    }
    return Finding.of(
        NAME,
        Verdict.VALID,
        "Each node's reader read all %,d registers, ordered after %,d of the %,d acknowledged writes.",
        check.registers.size(),
        covered,
        check.writes);
  }

  private void written(Operation op) {
    if (op.outcome() != Operation.Outcome.OK || op.function() == Operation.Function.READ) {
      return;
    }
    writes++;
    token = Math.max(token, op.logicalEnded().orElse(Long.MAX_VALUE));
    String key = String.valueOf(op.key());
    if (Ledger.isMarker(key) && op.value() instanceof Long value) {
      markers.put(key, value);
      unmarkedWrites.remove(op.process());
    } else {
      registers.add(key);
      unmarkedWrites.merge(op.process(), 1L, Long::sum);
    }
  }

  /** How many writes a node's readers are ordered after, if together they cover every register. */
  private OptionalLong writesCovered(Collection<List<Operation>> readers, String node) {
    Set<String> afterAll = new HashSet<>();
    Set<String> afterMarkers = new HashSet<>();
    for (List<Operation> reads : readers) {
      Set<String> markersLeft = new HashSet<>(markers.keySet());
      boolean byTime =
          promises.isLinearizable()
              || (promises.hasLogicalTimes()
                  && reads.get(0).logicalBegan().orElse(Long.MIN_VALUE) > token);
      for (Operation read : reads) {
        String key = String.valueOf(read.key());
        if (Ledger.shows(String.valueOf(read.value()), markers.getOrDefault(key, Long.MAX_VALUE))) {
          markersLeft.remove(key);
        } else if ((byTime || markersLeft.isEmpty()) && node.equals(read.node().orElse(""))) {
          (byTime ? afterAll : afterMarkers).add(key);
        }
      }
    }
    afterMarkers.addAll(afterAll);
    long covered =
        afterAll.containsAll(registers)
            ? writes
            : writes - unmarkedWrites.values().stream().mapToLong(count -> count).sum();
    return afterMarkers.containsAll(registers) && covered > 0
        ? OptionalLong.of(covered)
        : OptionalLong.empty();
  }
}
