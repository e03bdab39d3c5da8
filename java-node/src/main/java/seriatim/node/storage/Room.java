package seriatim.node.storage;

import org.jspecify.annotations.Nullable;
import seriatim.node.protocol.Request;

/** What the commits have shown about the room on the disk, and what the store may try next. */
final class Room {
  /** After a compaction has run out of room, this many looks pass before another is tried. */
  private static final int LOOKS_BETWEEN_COMPACTIONS = 20;

  /** After a write was refused, the trouble is over once this much is free beyond the margin. */
  private static final long RESUME_BYTES = 2L * Request.MAX_VALUE_BYTES;

  /** What did not fit in the log when it was last tried. */
  private enum Shortage {
    NONE,
    REGISTERS,
    ANY_FRAME
  }

  private final StoreSettings settings;

  /** What clients' writes leave free, for the updates that other members have admitted. */
  private final long marginBytes;

  private Shortage shortage = Shortage.NONE;
  private long freeBytes = Disk.UNKNOWN_FREE_BYTES;
  private long paddedBytes;
  private boolean lookDue;
  private boolean refusing;
  private boolean compactionWaits;
  private int looksBeforeCompaction;

  Room(StoreSettings settings) {
    this.settings = settings;
    this.marginBytes = settings.paddingBytes() / 4;
  }

  /** Asks for the disk to be tried again, if room is short. */
  void look() {
    lookDue |= isFull() || compactionWaits || refusing;
    looksBeforeCompaction = Math.max(0, looksBeforeCompaction - 1);
  }

  boolean isLookDue() {
    return lookDue;
  }

  boolean isFull() {
    return shortage != Shortage.NONE;
  }

  /** Returns whether not even the clock's ceiling could be stored. */
  boolean isExhausted() {
    return shortage == Shortage.ANY_FRAME;
  }

  /** Returns whether a client's write should be taken, with this much to store, itself included. */
  boolean admits(long bytes) {
    boolean fits = !isFull() && bytes + marginBytes <= freeBytes + paddedBytes;
    refusing |= !fits;
    return fits;
  }

  void commitBegun() {
    lookDue = false;
  }

  void committed(Commit commit, boolean registersWait) {
    Commit.Result result = commit.result();
    freeBytes = result.freeBytes();
    paddedBytes = result.paddedBytes();
    refusing &= freeBytes < marginBytes + RESUME_BYTES;
    if (!result.stored()) {
      shortage = commit.slots.isEmpty() ? Shortage.ANY_FRAME : Shortage.REGISTERS;
    } else if (commit.hasNews && isFull()) {
      shortage = commit.slots.isEmpty() && registersWait ? Shortage.REGISTERS : Shortage.NONE;
    }
    if (result.abandoned()) {
      looksBeforeCompaction = LOOKS_BETWEEN_COMPACTIONS;
    }
  }

  /**
   * Returns whether to start a compaction. When room runs short, one starts while it still fits.
   */
  boolean startsCompaction(long logBytes, long liveBytes) {
    boolean isShort = freeBytes < 3 * liveBytes + 4L * settings.paddingBytes();
    boolean due =
        logBytes - 2 * liveBytes > settings.compactAfterBytes()
            || (isShort && logBytes - liveBytes > Math.max(liveBytes / 2, settings.paddingBytes()));
    boolean fits = !isFull() && looksBeforeCompaction == 0 && freeBytes > liveBytes + marginBytes;
    compactionWaits = due && !fits;
    return due && fits;
  }

  /**
   * Returns what is wrong and what would cure it, or null if nothing is. The cure has room for what
   * waits, which must be stored first, then for a compaction or new writes, and for the padding of
   * both logs.
   */
  @Nullable String trouble(long liveBytes, long waitingBytes) {
    long afterwards = marginBytes + Math.max(liveBytes, RESUME_BYTES);
    long cureBytes = waitingBytes + afterwards + 2L * settings.paddingBytes();
    String cure = "it needs " + mebibytes(cureBytes) + " free";
    if (isExhausted()) {
      return "the disk is full, so reads and writes are refused; " + cure;
    }
    if (isFull()) {
      return "the disk is full, so writes are refused; " + cure;
    }
    if (refusing) {
      return "the disk is full, so writes that do not fit are refused; " + cure;
    }
    return compactionWaits ? "the disk has no room to compact the log; " + cure : null;
  }

  private static String mebibytes(long bytes) {
    return ((bytes >> 20) + 1) + " MiB";
  }
}
