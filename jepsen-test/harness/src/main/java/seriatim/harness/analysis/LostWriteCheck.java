package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.store.Description;
import seriatim.harness.workload.Ledger;

/**
 * Finds acknowledged writes that are gone, which says more than the puzzle of order that each
 * makes.
 *
 * <p>A write is gone if every node's last read, after healing, found nothing or an older value in
 * its place. In a history that is inconsistent anyway, it is also gone if the node that
 * acknowledged it missed it after all nodes had restarted, and nobody saw it again.
 */
final class LostWriteCheck {
  private record Loss(
      Operation write, Operation lastSight, Operation firstMiss, List<Timeline.Window> between) {}

  private static final int FAULTS_SHOWN = 3;

  private final Description description;
  private final Timeline timeline;
  private final List<Loss> examples = new ArrayList<>();
  private long count;

  /** Whether some write stayed away for longer than a store may lag. */
  private boolean lasting;

  private LostWriteCheck(Description description, Timeline timeline) {
    this.description = description;
    this.timeline = timeline;
  }

  /** Takes whether a consistency check has failed. */
  static Finding of(Description description, History history, Timeline timeline, boolean refuted) {
    LostWriteCheck check = new LostWriteCheck(description, timeline);
    Map<String, List<Operation>> byKey =
        history.operations().stream()
            .collect(
                Collectors.groupingBy(
                    op -> String.valueOf(op.key()), LinkedHashMap::new, Collectors.toList()));
    byKey
        .values()
        .forEach(
            operations ->
                check.examine(new RegisterHistory(operations, description.promises()), refuted));
    if (check.count == 0) {
      return Finding.of(
          Results.LOST_WRITES, Verdict.VALID, "No acknowledged write was seen to be gone.");
    }
    String found =
        String.format(
            Locale.ROOT,
            "%,d %s gone. %s",
            check.count,
            check.count == 1 ? "write is" : "writes are",
            check.example());
    return refuted || check.lasting
        ? Finding.of(Results.LOST_WRITES, Verdict.INVALID, "acknowledged write lost: %s", found)
        : Finding.of(
            Results.LOST_WRITES, Verdict.UNKNOWN, "Unless every node merely lags, %s", found);
  }

  private void examine(RegisterHistory register, boolean refuted) {
    NavigableSet<Operation> lost = new TreeSet<>(Comparator.comparingInt(Operation::id));
    Map<String, Operation> last = new HashMap<>();
    register.reads().stream()
        .filter(read -> read.id() > timeline.finalReads())
        .forEach(read -> last.put(nodeOf(read), read));
    if (last.keySet().containsAll(description.members())) {
      long lastNanos =
          last.values().stream().mapToLong(read -> read.invokedNanos().orElse(0)).min().orElse(0);
      for (Operation write : register.acknowledged()) {
        if (last.values().stream().allMatch(read -> register.misses(read, write))) {
          lost.add(write);
          lasting |=
              lastNanos - register.lastSight(write).completedNanos().orElse(lastNanos)
                  >= description.patience().toNanos() / 2;
        }
      }
    }
    for (Timeline.Window window : refuted ? timeline.windows() : List.<Timeline.Window>of()) {
      if (window.fault().kind().family().restarts()
          && window.fault().nodes().containsAll(description.members())) {
        lost.addAll(lostIn(window, register));
      }
    }
    count += lost.size();
    if (!lost.isEmpty()) {
      examples.add(lossOf(lost.last(), register));
    }
  }

  private static List<Operation> lostIn(Timeline.Window outage, RegisterHistory register) {
    Map<String, Operation> first = new HashMap<>();
    register.reads().stream()
        .filter(read -> read.id() > outage.stopping())
        .forEach(read -> first.putIfAbsent(nodeOf(read), read));
    return register.acknowledged().stream()
        .filter(
            write -> {
              Operation read = first.get(nodeOf(write));
              return read != null && write.id() < outage.stopping() && register.misses(read, write);
            })
        .toList();
  }

  private Loss lossOf(Operation write, RegisterHistory register) {
    Operation sight = register.lastSight(write);
    Operation miss =
        register.reads().stream()
            .filter(read -> register.misses(read, write))
            .findFirst()
            .orElseThrow();
    return new Loss(
        write,
        sight,
        miss,
        timeline.windows().stream()
            .filter(
                window ->
                    window.to().position() > RegisterHistory.end(sight)
                        && window.from().position() < RegisterHistory.end(miss))
            .toList());
  }

  /** The loss that points most clearly at one fault. */
  private String example() {
    Loss loss =
        Collections.min(
            examples,
            Comparator.<Loss, Boolean>comparing(
                    each ->
                        each.between().stream()
                            .noneMatch(window -> window.fault().kind().family().restarts()))
                .thenComparing(each -> each.between().isEmpty())
                .thenComparing(each -> each.between().size())
                .thenComparing(each -> Ledger.isMarker(String.valueOf(each.write().key()))));
    List<String> faults =
        loss.between().stream()
            .sorted(Comparator.comparing(window -> !window.fault().kind().family().restarts()))
            .limit(FAULTS_SHOWN)
            .map(
                window ->
                    window.fault().describe(description.members())
                        + " "
                        + at(window.from().nanos()))
            .toList();
    int more = loss.between().size() - faults.size();
    return "For example, the %s (line %s) was %s %s, and then %s answered %s %s (line %s). %s."
        .formatted(
            loss.write().label(),
            loss.write().line(),
            loss.lastSight().equals(loss.write()) ? "acknowledged" : "last read",
            at(loss.lastSight().completedNanos().orElse(0)),
            nodeOf(loss.firstMiss()),
            loss.firstMiss().label(),
            at(loss.firstMiss().completedNanos().orElse(0)),
            loss.firstMiss().line(),
            faults.isEmpty()
                ? "No fault came between"
                : "Between them came "
                    + String.join(", ", faults)
                    + (more > 0 ? " and " + more + " more" : ""));
  }

  private static String at(long nanos) {
    return String.format(Locale.ROOT, "at %.2f s", nanos / 1e9);
  }

  private static String nodeOf(Operation op) {
    return op.node().orElse("");
  }
}
