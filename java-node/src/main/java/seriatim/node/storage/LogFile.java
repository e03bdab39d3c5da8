package seriatim.node.storage;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** One log file, open at its end. */
final class LogFile implements Closeable {
  private static final int PAGE_BYTES = 4096;
  private static final byte[] PADDING = new byte[PAGE_BYTES];

  static {
    Arrays.fill(PADDING, Frames.PADDING);
  }

  private final Disk.File file;
  private final Frames frames;
  private final int paddingBytes;
  private LogHeader header;
  private long end;
  private long syncedEnd;
  private long paddedEnd;

  /** Takes a file whose frames stop at {@code end}, with nothing but padding after them. */
  LogFile(Disk.File file, LogHeader header, long end, Frames frames, int paddingBytes)
      throws IOException {
    this.file = file;
    this.header = header;
    this.end = end;
    this.paddedEnd = file.size();
    this.frames = frames;
    this.paddingBytes = paddingBytes;
  }

  static boolean meansNoSpace(IOException e) {
    return String.valueOf(e.getMessage()).contains(Disk.NO_SPACE);
  }

  LogHeader header() {
    return header;
  }

  /** Returns where the frames end. */
  long end() {
    return end;
  }

  /** Returns the file's length. */
  long length() {
    return Math.max(end, paddedEnd);
  }

  long unsyncedBytes() {
    return end - syncedEnd;
  }

  /** Writes a header that vouches for everything appended so far. */
  void writeHeader(int format) throws IOException {
    header = new LogHeader(header.identity(), format, header.generation(), end);
    ByteBuffer bytes = header.encode();
    end = Math.max(end, bytes.limit());
    file.write(0, bytes);
  }

  /** Appends a frame to a file that is not the log yet. */
  void append(Batch batch) throws IOException {
    file.write(end, frames.encode(batch, header.salt(), end));
    end += Frames.HEAD_BYTES + batch.bytes();
  }

  /** Appends a frame and syncs it. Returns false, with no trace of it left, if there is no room. */
  boolean commit(Batch batch) throws IOException {
    try {
      if (!raiseFormat(batch.format()) || !padFor(batch)) {
        return false;
      }
      int frameBytes = Frames.HEAD_BYTES + batch.bytes();
      if (!tryWrite(end, frames.encode(batch, header.salt(), end))) {
        erase(frameBytes);
        return false;
      }
      end += frameBytes;
      sync();
      return true;
    } catch (IOException e) {
      // After a failed sync the cache may show bytes that no later sync will put on the disk.
      try {
        file.truncate(syncedEnd);
      } catch (IOException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
  }

  void sync() throws IOException {
    file.sync();
    syncedEnd = end;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** An older build must refuse the log by its header before it could meet a newer frame. */
  private boolean raiseFormat(int format) throws IOException {
    if (format > header.format()) {
      LogHeader raised = header.inFormat(format);
      ByteBuffer bytes = raised.encode();
      // The version first, which is one byte: then a torn checksum can be told from a damaged one.
      for (int length : new int[] {LogHeader.VERSION_END, bytes.limit()}) {
        if (!tryWrite(0, bytes.slice(0, length))) {
          return false;
        }
        file.sync();
      }
      header = raised;
    }
    return true;
  }

  /**
   * Lengthens the file ahead of small frames, so that their syncs need not also write its length
   * and block map. The padding is synced first: a torn frame is followed by nothing else.
   *
   * <p>The last of the padding is kept for frames with no registers. On a full disk they go on
   * raising the clock's ceiling, which reads need. Returns false if the batch would cut into that.
   */
  private boolean padFor(Batch batch) throws IOException {
    int frameBytes = Frames.HEAD_BYTES + batch.bytes();
    long wanted = Math.min(paddingBytes, end);
    long needed = end + frameBytes + (batch.keys.isEmpty() ? 0 : wanted / 16);
    if (needed <= paddedEnd || frameBytes > wanted / 4) {
      return true;
    }
    long before = length();
    paddedEnd = pad(before, end + wanted) ? end + wanted : file.size();
    if (paddedEnd > before) {
      file.sync();
    }
    return needed <= paddedEnd;
  }

  /** Turns a frame that was written in part into padding, and so keeps the room that it took. */
  private void erase(int frameBytes) throws IOException {
    if (!pad(end, Math.min(file.size(), end + frameBytes))) {
      file.truncate(end);
    }
    paddedEnd = file.size();
    file.sync();
  }

  private boolean pad(long from, long to) throws IOException {
    for (long at = from; at < to; ) {
      // A page at a time, or the kernel may cache it in larger units that cost more to sync.
      int length = (int) Math.min(PAGE_BYTES - at % PAGE_BYTES, to - at);
      if (!tryWrite(at, ByteBuffer.wrap(PADDING, 0, length))) {
        return false;
      }
      at += length;
    }
    return true;
  }

  /** Returns false if there was no room for all of the bytes. Some may have been written. */
  private boolean tryWrite(long offset, ByteBuffer bytes) throws IOException {
    try {
      file.write(offset, bytes);
      return true;
    } catch (IOException e) {
      if (meansNoSpace(e)) {
        return false;
      }
      throw e;
    }
  }
}
