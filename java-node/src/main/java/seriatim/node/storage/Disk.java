package seriatim.node.storage;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * One folder of files. A power cut may drop or tear whatever has not been synced: a file's content
 * until {@link File#sync}, and a creation, renaming or deletion until {@link #syncFolder}.
 */
public interface Disk {
  /** What the message of an {@link IOException} contains if the cause is a lack of room. */
  String NO_SPACE = "No space left on device";

  /** More than any disk has, and far from overflowing. */
  long UNKNOWN_FREE_BYTES = 1L << 60;

  /** Returns whether the folder holds this file. */
  boolean exists(String name) throws IOException;

  /** Opens a file for reading and writing, and creates it if it is missing. */
  File open(String name) throws IOException;

  /** Renames a file in one step, replacing any file called {@code to}. Open files stay usable. */
  void rename(String from, String to) throws IOException;

  /** Deletes a file if it exists. */
  void delete(String name) throws IOException;

  /** Makes all creations, renamings and deletions so far durable. */
  void syncFolder() throws IOException;

  /** Returns how many more bytes the folder could take, or a huge number if that is not known. */
  default long freeBytes() {
    return UNKNOWN_FREE_BYTES;
  }

  /** An open file. */
  interface File extends Closeable {
    /** Returns the length in bytes. */
    long size() throws IOException;

    /** Fills the rest of {@code into} from {@code offset}; the file must be long enough. */
    void read(long offset, ByteBuffer into) throws IOException;

    /** Writes all the rest of {@code from} at {@code offset}, which is at most the length. */
    void write(long offset, ByteBuffer from) throws IOException;

    /** Cuts the file to {@code size} bytes. */
    void truncate(long size) throws IOException;

    /** Makes the content and the length durable. */
    void sync() throws IOException;
  }
}
