package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.store.Description;

/** Says which faults a run did not try, since {@code valid} claims nothing about those. */
final class Untried {
  private Untried() {}

  /** A phrase for each reason, such as "no power cut: that needs root". */
  static List<String> of(Description description, History history, Timeline timeline) {
    int size = description.members().size();
    Set<FaultKind> asked = description.faults().kinds(size);
    Map<String, List<String>> impossible = new LinkedHashMap<>();
    List<String> unasked = new ArrayList<>();
    List<String> noTurn = new ArrayList<>();
    List<String> unfelt = new ArrayList<>();
    for (FaultKind.Family family : FaultKind.Family.GENERAL) {
      List<FaultKind> kinds = FaultMix.kinds(family.label(), size);
      String obstacle =
          kinds.isEmpty() ? "that needs more nodes" : description.obstacles().get(family.label());
      if (obstacle != null) {
        impossible
            .computeIfAbsent(obstacle, unused -> new ArrayList<>())
            .add("no " + family.noun());
      } else if (kinds.stream().noneMatch(asked::contains)) {
        unasked.add(family.label());
      } else {
        for (FaultKind kind : kinds) {
          List<Timeline.Window> turns =
              timeline.windows().stream()
                  .filter(window -> window.fault().kind() == kind && window.effect() > 0)
                  .toList();
          if (turns.isEmpty()) {
            (asked.contains(kind) ? noTurn : unasked).add(kind.label());
          } else if (family.victims() == FaultKind.Victims.DISKS
              && turns.stream().noneMatch(turn -> wasFelt(turn, history))) {
            unfelt.add(kind.label());
          }
        }
      }
    }
    List<String> phrases = new ArrayList<>();
    impossible.forEach(
        (obstacle, nouns) -> {
          // The last noun stands beside the reason, and a power cut is what users miss most.
          Collections.reverse(nouns);
          phrases.add(String.join(", ", nouns) + ": " + obstacle);
        });
    if (!unasked.isEmpty()) {
      phrases.add(String.join(", ", unasked) + ": not in --nemesis");
    }
    if (!noTurn.isEmpty()) {
      phrases.add(String.join(", ", noTurn) + ": had no turn, or none with an effect");
    }
    if (!unfelt.isEmpty()) {
      phrases.add(
          String.join(", ", unfelt)
              + ": no operation failed on those nodes, so the store may not have met it");
    }
    return phrases;
  }

  /** A store that has room set aside, or does not sync, can sit out a fault of its disk. */
  private static boolean wasFelt(Timeline.Window turn, History history) {
    return Timeline.invokedBetween(history, turn.from().position(), turn.to().position()).stream()
        .anyMatch(
            op ->
                op.outcome() != Operation.Outcome.OK
                    && turn.fault().nodes().contains(op.node().orElse("")));
  }
}
