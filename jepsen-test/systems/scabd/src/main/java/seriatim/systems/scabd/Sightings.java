package seriatim.systems.scabd;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** How often each rare situation has been seen. Thread-safe. */
public final class Sightings {
  private final Map<Rare, Long> counts = new EnumMap<>(Rare.class);

  public void saw(Rare situation) {
    add(situation, 1);
  }

  public void sawIf(boolean happened, Rare situation) {
    if (happened) {
      saw(situation);
    }
  }

  public synchronized void add(Rare situation, long count) {
    counts.merge(situation, count, Long::sum);
  }

  /** Takes in the counts of a run that has ended. */
  public void addAll(Sightings run) {
    run.counts.forEach(this::add);
  }

  /** The count of each situation that can happen in this place, by its label. */
  public synchronized Map<String, Long> in(Rare.Where place) {
    Map<String, Long> labelled = new LinkedHashMap<>();
    for (Rare situation : Rare.values()) {
      if (situation.canHappenIn(place)) {
        labelled.put(situation.label(), counts.getOrDefault(situation, 0L));
      }
    }
    return labelled;
  }
}
