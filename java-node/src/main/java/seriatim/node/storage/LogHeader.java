package seriatim.node.storage;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;

/**
 * The start of a log file.
 *
 * @param format 1 until the node knows of a replacement, so that it can go back to an older build
 * @param generation how many compactions lie behind this file
 * @param baseBytes how much of the file was synced before it became the log; none of it can be torn
 */
record LogHeader(Identity identity, int format, long generation, long baseBytes) {
  private static final int NEWEST_FORMAT = 2;

  private static final byte[] MAGIC = "SCABDLOG".getBytes(US_ASCII);
  static final int VERSION_END = MAGIC.length + 2;
  private static final int PREFIX_BYTES = VERSION_END + 2;
  private static final int NUMBERS_BYTES = 8 + 8 + 8 + 1;

  /** Returns the number that ties frames to this one file. */
  long salt() {
    return identity.incarnation() + generation * 0x9E3779B97F4A7C15L;
  }

  LogHeader inFormat(int newFormat) {
    return new LogHeader(identity, newFormat, generation, baseBytes);
  }

  ByteBuffer encode() {
    Cluster cluster = identity.cluster();
    byte[] names =
        (cluster.name() + " " + cluster.algorithm() + " " + String.join(" ", cluster.members()))
            .getBytes(US_ASCII);
    int length = PREFIX_BYTES + NUMBERS_BYTES + names.length + 4;
    ByteBuffer out = ByteBuffer.allocate(length);
    out.put(MAGIC).putShort((short) format).putShort((short) length);
    out.putLong(identity.incarnation()).putLong(generation).putLong(baseBytes);
    out.put((byte) identity.self()).put(names);
    return out.putInt(Frames.checksum(out, 0, length - 4)).flip();
  }

  static LogHeader read(Disk.File file) throws IOException {
    ByteBuffer in = ByteBuffer.allocate((int) Math.min(file.size(), 4096));
    file.read(0, in);
    if (in.flip().limit() < PREFIX_BYTES
        || !Arrays.equals(in.array(), 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw Log.damaged(0, "it does not start as a node's log does");
    }
    int format = Short.toUnsignedInt(in.position(MAGIC.length).getShort());
    int length = Short.toUnsignedInt(in.getShort());
    boolean fits = length >= PREFIX_BYTES + 4 && length <= in.limit();
    if (!fits || in.getInt(length - 4) != Frames.checksum(in, 0, length - 4)) {
      if (!fits || format != 2 || !isHalfRaised(in, length)) {
        throw Log.damaged(0, "the header's checksum is wrong");
      }
      format = 1;
    }
    if (format < 1 || format > NEWEST_FORMAT) {
      throw new FolderRefusedException(
          "its log has format version "
              + format
              + ", and this node reads versions up to "
              + NEWEST_FORMAT);
    }
    long incarnation = in.getLong();
    long generation = in.getLong();
    long baseBytes = in.getLong();
    int self = in.get();
    String text = new String(in.array(), in.position(), length - 4 - in.position(), US_ASCII);
    List<String> names = List.of(text.split(" ", -1));
    Cluster cluster =
        new Cluster(names.get(0), Algorithm.named(names.get(1)), names.subList(2, names.size()));
    return new LogHeader(new Identity(cluster, self, incarnation), format, generation, baseBytes);
  }

  /**
   * Returns whether a crash tore the header while its format was being raised from 1 to 2. Each
   * byte of the checksum is then the old one or the new one, and no frame of format 2 follows.
   */
  private static boolean isHalfRaised(ByteBuffer in, int length) {
    int stored = in.getInt(length - 4);
    int fromOld = stored ^ Frames.checksum(in.putShort(MAGIC.length, (short) 1), 0, length - 4);
    int fromNew = stored ^ Frames.checksum(in.putShort(MAGIC.length, (short) 2), 0, length - 4);
    return IntStream.of(0xFF, 0xFF00, 0xFF0000, 0xFF000000)
        .allMatch(mask -> (fromOld & mask) == 0 || (fromNew & mask) == 0);
  }
}
