package seriatim.node.storage;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One turn of work for the disk: a group commit, a step of a compaction, a look at the free room,
 * or several of these. It shares nothing mutable with the store, so it may be written on another
 * thread.
 */
public final class Commit {
  final Batch batch;
  final List<Table.Slot> slots;
  final boolean hasNews;
  final boolean endsCompaction;
  private final Log log;
  private final @Nullable Batch copied;
  private @Nullable Result result;

  /**
   * What came of a commit.
   *
   * @param stored whether its news, if any, are in the log. If not, there was no room.
   * @param abandoned whether the compaction was given up for lack of room
   * @param paddedBytes how much more fits in the log's file without lengthening it
   */
  record Result(
      boolean stored, boolean abandoned, long logBytes, long paddedBytes, long freeBytes) {}

  Commit(
      Log log,
      Batch batch,
      List<Table.Slot> slots,
      boolean hasNews,
      @Nullable Batch copied,
      boolean endsCompaction) {
    this.log = log;
    this.batch = batch;
    this.slots = slots;
    this.hasNews = hasNews;
    this.copied = copied;
    this.endsCompaction = endsCompaction;
  }

  /**
   * Writes and syncs, blocking meanwhile. If this throws, the node must stop. A full disk does not.
   */
  public void write() throws IOException {
    boolean stored = !hasNews || log.commit(batch);
    boolean abandoned = false;
    if (copied != null && stored) {
      abandoned = !log.copy(copied, endsCompaction);
    } else if (copied != null) {
      log.abandonSuccessor();
      abandoned = true;
      stored = log.commit(batch);
    }
    long freeBytes = log.freeBytes(!hasNews || !stored || abandoned);
    result = new Result(stored, abandoned, log.bytes(), log.paddedBytes(), freeBytes);
  }

  /** Returns whether this commit, which must have been written, added a frame to the log. */
  public boolean addedFrame() {
    return result().stored() && hasNews;
  }

  Result result() {
    if (result == null) {
      throw new IllegalStateException("the commit has not been written");
    }
    return result;
  }
}
