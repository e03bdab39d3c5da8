package seriatim.checker.search;

import static seriatim.checker.search.Problem.NONE;

import java.util.Arrays;

/**
 * One register's updates in the order of their instants, and the reads that each stretch decides.
 */
final class RegisterTimeline {
  private static final int UPDATES_PER_STRETCH = 4;

  /** A read that looks further back than this is not told of changes there. */
  private static final int MOST_STRETCHES = 256;

  final int[] updates;

  /** By place in {@link #updates}; strictly ascending. */
  final long[] instants;

  private final long[] borders;
  private final IntList[] watchers;

  /** Takes the updates in order, and parts any instants in {@code at} that are equal. */
  RegisterTimeline(int[] updates, long[] at) {
    this.updates = updates;
    instants = new long[updates.length];
    borders = new long[updates.length / UPDATES_PER_STRETCH];
    for (int i = 0; i < updates.length; i++) {
      instants[i] = i == 0 ? at[updates[i]] : Math.max(at[updates[i]], instants[i - 1] + 1);
      at[updates[i]] = instants[i];
    }
    Arrays.setAll(borders, i -> instants[i * UPDATES_PER_STRETCH]);
    watchers = new IntList[borders.length + 1];
    Arrays.setAll(watchers, i -> new IntList());
  }

  /** The place of the last update at or before an instant, or -1. */
  int floor(long instant) {
    return floor(instants, instant);
  }

  /** Moves the update at a place to a free instant, and returns its new place. */
  int move(int from, long instant) {
    int update = updates[from];
    int place = from;
    for (; place > 0 && instants[place - 1] > instant; place--) {
      set(place, updates[place - 1], instants[place - 1]);
    }
    for (; place + 1 < updates.length && instants[place + 1] < instant; place++) {
      set(place, updates[place + 1], instants[place + 1]);
    }
    set(place, update, instant);
    return place;
  }

  /** The nearest place from this one on, in steps of 1 or -1, whose update happens; or NONE. */
  int present(int from, int step, boolean[] absent) {
    int place = from;
    while (place >= 0 && place < updates.length && absent[updates[place]]) {
      place += step;
    }
    return place >= 0 && place < updates.length ? place : NONE;
  }

  int stretch(long instant) {
    return floor(borders, instant) + 1;
  }

  /** The first stretch that a read between these instants watches. */
  int firstStretch(long from, long to) {
    return Math.max(stretch(from), stretch(to) - MOST_STRETCHES);
  }

  /** The reads that have looked at a stretch. Some may have moved on, or be there twice. */
  IntList watchers(int stretch) {
    return watchers[stretch];
  }

  private void set(int place, int update, long instant) {
    updates[place] = update;
    instants[place] = instant;
  }

  private static int floor(long[] sorted, long instant) {
    int found = Arrays.binarySearch(sorted, instant);
    return found >= 0 ? found : -found - 2;
  }
}
