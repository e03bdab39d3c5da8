package seriatim.checker.proving;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Numbers pairs of a group and an item from 0, as they are first met. Items are compared by {@code
 * equals}. Integers, which nearly all are, cost no object and no map entry.
 */
final class Numbering {
  /** Differs between runs, so that no file can be made to collide. It never changes a number. */
  private final long salt = System.nanoTime();

  /** Stand-in integers for the items that are not integers. Their groups are stored negated. */
  private final Map<@Nullable Object, Integer> others = new HashMap<>();

  /** By number. */
  private long[] items = new long[16];

  private int[] groups = new int[16];
  private int size;

  /** Open addressing: each slot holds a number plus one, or 0. */
  private int[] slots = new int[32];

  int size() {
    return size;
  }

  int of(int group, @Nullable Object item) {
    if (item instanceof Long integer) {
      return of(group, integer.longValue());
    }
    Integer standIn = others.get(item);
    if (standIn == null) {
      standIn = others.size();
      others.put(item, standIn);
    }
    return of(~group, standIn.longValue());
  }

  int of(int group, long item) {
    int slot = slotFor(group, item);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    items[size] = item;
    groups[size] = group;
    slots[slot] = ++size;
    if (size == items.length) {
      grow();
    }
    return size - 1;
  }

  private int slotFor(int group, long item) {
    long mixed = (item + salt) * 0x9E3779B97F4A7C15L + group;
    mixed = (mixed ^ (mixed >>> 32)) * 0xBF58476D1CE4E5B9L;
    int mask = slots.length - 1;
    int slot = (int) (mixed >>> 32) & mask;
    for (int held = slots[slot]; held != 0; held = slots[slot]) {
      if (items[held - 1] == item && groups[held - 1] == group) {
        break;
      }
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    items = Arrays.copyOf(items, 2 * size);
    groups = Arrays.copyOf(groups, 2 * size);
    slots = new int[4 * size];
    for (int number = 0; number < size; number++) {
      slots[slotFor(groups[number], items[number])] = number + 1;
    }
  }
}
