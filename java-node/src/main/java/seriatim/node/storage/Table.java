package seriatim.node.storage;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Version;

/** All registers, in memory. They are numbered in order of arrival and never removed. */
final class Table {
  /** What a register costs in memory besides its key and value. */
  private static final int OVERHEAD_BYTES = 160;

  /** One register. */
  static final class Slot {
    final Key key;
    Version latest = Version.NONE;
    Version synced = Version.NONE;

    /** The size of {@link #latest} in the log while it waits to join a commit, and else 0. */
    int dirtyBytes;

    Slot(Key key) {
      this.key = key;
    }
  }

  private final Map<Key, Slot> byKey = new HashMap<>();
  private final List<Slot> slots = new ArrayList<>();
  private long contentBytes;
  private long recordBytes;

  @Nullable Slot find(Key key) {
    return byKey.get(key);
  }

  Slot at(int number) {
    return slots.get(number);
  }

  int size() {
    return slots.size();
  }

  /** Sets a register's latest version. */
  Slot put(Key key, Version version) {
    Slot slot = byKey.get(key);
    if (slot == null) {
      slot = new Slot(key);
      byKey.put(key, slot);
      slots.add(slot);
      contentBytes += key.bytes().length;
      recordBytes += Batch.recordBytes(key, Version.NONE);
    }
    contentBytes += version.valueBytes() - slot.latest.valueBytes();
    recordBytes += Batch.recordBytes(key, version) - Batch.recordBytes(key, slot.latest);
    slot.latest = version;
    return slot;
  }

  /** Returns the size that counts against the limit on stored bytes. */
  long storedBytes() {
    return contentBytes + (long) OVERHEAD_BYTES * slots.size();
  }

  /** Returns what a write would add to {@link #storedBytes}. */
  long growth(Key key, int valueBytes) {
    Slot slot = byKey.get(key);
    return slot == null
        ? OVERHEAD_BYTES + key.bytes().length + valueBytes
        : valueBytes - slot.latest.valueBytes();
  }

  /** Returns the size of the registers in a log that holds each once. */
  long recordBytes() {
    return recordBytes;
  }
}
