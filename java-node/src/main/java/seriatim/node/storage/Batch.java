package seriatim.node.storage;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Roster;
import seriatim.node.protocol.Version;

/** The content of one frame: the node's ceiling, acquaintances and roster, and some registers. */
final class Batch {
  private static final int RECORD_HEAD_BYTES = 8 + 1 + 2 + 4;

  /** Starts a body of version 2. One of version 1 starts with a ceiling, which is not negative. */
  private static final byte VERSION_TWO = (byte) 0x82;

  /** Set in a writer's position when an epoch follows it. */
  private static final int HAS_EPOCH = 0x80;

  /** The standings, by their stored numbers. */
  private static final List<Roster.Standing> STANDINGS =
      List.of(Roster.Standing.VOTING, Roster.Standing.CANDIDATE, Roster.Standing.COPYING);

  final long ceiling;
  final long[] incarnations;
  final Roster roster;
  final List<Key> keys = new ArrayList<>();
  final List<Version> versions = new ArrayList<>();
  private int bytes;

  /** Starts a batch with no registers. It keeps {@code incarnations}, which must not change. */
  Batch(long ceiling, long[] incarnations, Roster roster) {
    this.ceiling = ceiling;
    this.incarnations = incarnations;
    this.roster = roster;
    this.bytes =
        8 + 8 * incarnations.length + (format() == 1 ? 0 : 3 + 8 * roster.epochs().length());
  }

  static int recordBytes(Key key, Version version) {
    return RECORD_HEAD_BYTES
        + (version.epoch() == 0 ? 0 : 8)
        + key.bytes().length
        + version.valueBytes();
  }

  /** Returns the oldest version of the log that can hold this batch. */
  int format() {
    return roster.isOriginal() ? 1 : 2;
  }

  void add(Key key, Version version) {
    keys.add(key);
    versions.add(version);
    bytes += recordBytes(key, version);
  }

  /** Returns the encoded length. */
  int bytes() {
    return bytes;
  }

  Batch withoutRegisters() {
    return new Batch(ceiling, incarnations, roster);
  }

  void encode(ByteBuffer out) {
    if (format() == 2) {
      Epochs epochs = roster.epochs();
      out.put(VERSION_TWO).put((byte) STANDINGS.indexOf(roster.standing()));
      out.put((byte) epochs.length());
      for (int member = 0; member < epochs.length(); member++) {
        out.putLong(epochs.of(member));
      }
    }
    out.putLong(ceiling);
    for (long incarnation : incarnations) {
      out.putLong(incarnation);
    }
    for (int i = 0; i < keys.size(); i++) {
      byte[] key = keys.get(i).bytes();
      Version version = versions.get(i);
      byte[] value = Objects.requireNonNull(version.value());
      out.putLong(version.time());
      if (version.epoch() == 0) {
        out.put((byte) version.writer());
      } else {
        out.put((byte) (version.writer() | HAS_EPOCH)).putLong(version.epoch());
      }
      out.putShort((short) key.length).putInt(value.length).put(key).put(value);
    }
  }

  static Batch decode(ByteBuffer in, int members) {
    Roster roster = in.get(in.position()) == VERSION_TWO ? decodeRoster(in) : Roster.ORIGINAL;
    long ceiling = in.getLong();
    long[] incarnations = new long[members];
    for (int i = 0; i < members; i++) {
      incarnations[i] = in.getLong();
    }
    Batch batch = new Batch(ceiling, incarnations, roster);
    while (in.hasRemaining()) {
      long time = in.getLong();
      int writer = Byte.toUnsignedInt(in.get());
      long epoch = (writer & HAS_EPOCH) == 0 ? 0 : in.getLong();
      byte[] key = new byte[in.getShort()];
      byte[] value = new byte[in.getInt()];
      in.get(key).get(value);
      batch.add(new Key(key), new Version(time, writer & ~HAS_EPOCH, epoch, value));
    }
    return batch;
  }

  private static Roster decodeRoster(ByteBuffer in) {
    Roster.Standing standing = STANDINGS.get(in.position(in.position() + 1).get());
    Epochs epochs = Epochs.NONE;
    for (int member = 0, count = in.get(); member < count; member++) {
      epochs = epochs.raise(member, in.getLong());
    }
    return new Roster(standing, epochs);
  }
}
