package seriatim.checker.search;

/** Numbers integers from 0 as they are first met, in space that follows how many there are. */
final class Renumbering {
  private final int[] slots;
  private final IntList met = new IntList();
  private final int mask;

  /** For at most {@code count} different integers, each below {@code bound}. */
  Renumbering(int bound, int count) {
    boolean direct = bound / 8 <= count;
    slots = new int[direct ? bound : Integer.highestOneBit(count + 1) * 4];
    mask = direct ? -1 : slots.length - 1;
  }

  /**
   * Replaces each element by its number, except those that are negative. Returns how many numbers
   * are given out.
   */
  int apply(int[] values) {
    for (int i = 0; i < values.length; i++) {
      int value = values[i];
      if (value >= 0) {
        int slot = mask < 0 ? value : ((value * 0x9E3779B9) >>> 4) & mask;
        while (mask >= 0 && slots[slot] != 0 && met.get(slots[slot] - 1) != value) {
          slot = (slot + 1) & mask;
        }
        if (slots[slot] == 0) {
          met.add(value);
          slots[slot] = met.size();
        }
        values[i] = slots[slot] - 1;
      }
    }
    return met.size();
  }
}
