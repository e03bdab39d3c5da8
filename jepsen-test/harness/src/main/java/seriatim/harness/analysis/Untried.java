package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.store.Description;

/** Says which faults a run did not try, since {@code valid} claims nothing about those. */
final class Untried {
  private Untried() {}

  /** A phrase for each reason, such as "no power cut: that needs root". */
  static List<String> of(Description description, Timeline timeline) {
    int size = description.members().size();
    Set<FaultKind> asked = description.faults().kinds(size);
    Map<String, List<String>> impossible = new LinkedHashMap<>();
    List<String> unasked = new ArrayList<>();
    List<String> noTurn = new ArrayList<>();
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
          if (timeline.windows().stream()
              .noneMatch(window -> window.fault().kind() == kind && window.effect() > 0)) {
            (asked.contains(kind) ? noTurn : unasked).add(kind.label());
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
      phrases.add(String.join(", ", noTurn) + ": no turn with an effect within --time-limit");
    }
    return phrases;
  }
}
