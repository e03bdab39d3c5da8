package seriatim.systems.scabd.sim;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Drops operations and faults from a failing run for as long as it still fails the same check. */
final class Shrinker {
  /**
   * The work allowed, in events replayed. A count, not a time, so that the result is repeatable.
   */
  private static final long BUDGET_CUES = 600_000;

  private final Predicate<List<ReplayEvent>> fails;
  private List<ReplayEvent> events;
  private long spent;

  private Shrinker(List<ReplayEvent> events, Predicate<List<ReplayEvent>> fails) {
    this.events = events;
    this.fails = fails;
  }

  /** Returns fewer events that still fail, or these if there are none. */
  static List<ReplayEvent> shrink(List<ReplayEvent> events, Predicate<List<ReplayEvent>> fails) {
    Shrinker shrinker =
        new Shrinker(
            events.stream().sorted(Comparator.comparingLong(ReplayEvent::atNanos)).toList(), fails);
    shrinker.tryInstead(
        Stream.concat(Stream.of(new ReplayEvent.Calm(0)), shrinker.events.stream()).toList());
    for (int before = Integer.MAX_VALUE; shrinker.events.size() < before; ) {
      before = shrinker.events.size();
      shrinker.dropStretches(4);
      shrinker.dropGroups(ReplayEvent.Call::key);
      shrinker.dropGroups(ReplayEvent.Call::process);
      shrinker.dropStretches(Integer.MAX_VALUE);
    }
    return shrinker.events;
  }

  /** Tries halves, then quarters and so on, each from the end, where events matter least. */
  private void dropStretches(int levels) {
    for (int length = events.size() / 2, level = 0;
        length > 0 && level < levels;
        length /= 2, level++) {
      for (int end = events.size(); end > 0; end -= length) {
        List<ReplayEvent> rest = new ArrayList<>(events);
        rest.subList(Math.max(0, end - length), end).clear();
        tryInstead(rest);
      }
    }
  }

  private void dropGroups(Function<ReplayEvent.Call, Object> groupOf) {
    List<Object> groups =
        events.stream()
            .filter(ReplayEvent.Call.class::isInstance)
            .map(ReplayEvent.Call.class::cast)
            .map(groupOf)
            .distinct()
            .toList();
    for (Object group : groups) {
      tryInstead(
          events.stream()
              .filter(
                  event ->
                      !(event instanceof ReplayEvent.Call call
                          && groupOf.apply(call).equals(group)))
              .toList());
    }
  }

  private void tryInstead(List<ReplayEvent> candidate) {
    spent += candidate.size();
    if (spent <= BUDGET_CUES && fails.test(candidate)) {
      events = candidate;
    }
  }
}
