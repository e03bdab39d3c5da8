package seriatim.checker.search;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Helpers for arrays of indices. */
public final class Ints {
  private static final int SHORT_RUN = 12;

  private Ints() {}

  public static int[] filled(int length, int value) {
    int[] array = new int[length];
    Arrays.fill(array, value);
    return array;
  }

  /** The numbers below {@code count} that pass the test, ascending. */
  public static int[] where(int count, IntPredicate test) {
    int[] chosen = new int[count];
    int size = 0;
    for (int i = 0; i < count; i++) {
      if (test.test(i)) {
        chosen[size++] = i;
      }
    }
    return size == count ? chosen : Arrays.copyOf(chosen, size);
  }

  public static int[] upTo(int count) {
    int[] all = new int[count];
    for (int i = 0; i < count; i++) {
      all[i] = i;
    }
    return all;
  }

  public static long[] widen(int[] values) {
    long[] wide = new long[values.length];
    for (int i = 0; i < values.length; i++) {
      wide[i] = values[i];
    }
    return wide;
  }

  /** The elements of {@code values} at {@code indices}. */
  public static int[] pick(int[] values, int[] indices) {
    int[] picked = new int[indices.length];
    for (int i = 0; i < indices.length; i++) {
      picked[i] = values[indices[i]];
    }
    return picked;
  }

  /** The numbers that are in either array, ascending and once each. */
  public static int[] union(int[] some, int[] others) {
    int[] all = Arrays.copyOf(some, some.length + others.length);
    System.arraycopy(others, 0, all, some.length, others.length);
    Arrays.sort(all);
    return pick(all, where(all.length, i -> i == 0 || all[i] != all[i - 1]));
  }

  /** Sorts indices in place by {@code keys[index]}: stable, and linear if already in order. */
  public static int[] sortBy(int[] indices, long[] keys) {
    sort(indices, 0, indices.length, keys, new int[indices.length / 2 + 1]);
    return indices;
  }

  private static void sort(int[] items, int from, int to, long[] keys, int[] spare) {
    if (to - from <= SHORT_RUN) {
      for (int i = from + 1; i < to; i++) {
        int item = items[i];
        int at = i;
        for (; at > from && keys[items[at - 1]] > keys[item]; at--) {
          items[at] = items[at - 1];
        }
        items[at] = item;
      }
      return;
    }
    int middle = (from + to) >>> 1;
    sort(items, from, middle, keys, spare);
    sort(items, middle, to, keys, spare);
    if (keys[items[middle - 1]] <= keys[items[middle]]) {
      return;
    }
    int length = middle - from;
    System.arraycopy(items, from, spare, 0, length);
    for (int left = 0, right = middle, at = from; left < length; at++) {
      items[at] =
          right < to && keys[items[right]] < keys[spare[left]] ? items[right++] : spare[left++];
    }
  }
}
