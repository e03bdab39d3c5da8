package seriatim.systems.scabd.sim;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import seriatim.node.storage.Disk;
import seriatim.systems.scabd.Rare;
import seriatim.systems.scabd.Sightings;

/** A folder with a page cache: what is not synced survives a kill, but perhaps not a power cut. */
final class SimDisk implements Disk {
  /** An error that the simulator caused, and that the node may therefore stop for. */
  static final class Failure extends IOException {
    private static final long serialVersionUID = 1;

    Failure(String message) {
      super(message);
    }
  }

  private static final int SECTOR_BYTES = 512;

  private final Sightings sightings;
  private final Map<String, SimFile> names = new TreeMap<>();

  /** The folder as last synced, and then after each change since. */
  private final List<Map<String, SimFile>> versions = new ArrayList<>(List.of(Map.of()));

  private long changesLeft = Long.MAX_VALUE;
  private long syncsLeft = Long.MAX_VALUE;
  private long roomBytes = Long.MAX_VALUE;
  private boolean tellsRoom;

  SimDisk(Sightings sightings) {
    this.sightings = sightings;
  }

  /** Lets this many more changes through, as a process does that dies in the middle of its work. */
  void failAfter(long changes) {
    changesLeft = changes;
  }

  /**
   * Fails one sync, after this many more. As on Linux, the cache goes on showing the writes that
   * were lost, and no later sync puts them on the disk.
   */
  void failSyncAfter(long syncs) {
    syncsLeft = syncs;
  }

  /** Lets files grow by this much more. The write that passes it is cut short, and fails. */
  void leaveRoom(long bytes) {
    roomBytes = bytes;
  }

  /** From now on it says how much room it has, as most disks do. */
  void tellRoom() {
    tellsRoom = true;
  }

  @Override
  public long freeBytes() {
    return tellsRoom ? Math.min(roomBytes, UNKNOWN_FREE_BYTES) : UNKNOWN_FREE_BYTES;
  }

  int files() {
    return names.size();
  }

  /**
   * Flips a bit or blanks a stretch of the folder's only file, before the last data that was synced
   * to it. No crash can do that, so it cannot be taken for a torn write.
   *
   * @return what undoes the damage, or empty if none was done
   */
  Optional<Runnable> damage(SplittableRandom random) {
    return names.size() == 1 ? names.values().iterator().next().damage(random) : Optional.empty();
  }

  /** Keeps some first few of the folder's unsynced changes, and any pieces of the files'. */
  void losePower(SplittableRandom random) {
    Map<String, SimFile> kept = versions.get(random.nextInt(versions.size()));
    names.clear();
    names.putAll(kept);
    names.values().forEach(file -> file.losePower(random));
    folderIsDurable();
  }

  @Override
  public boolean exists(String name) {
    return names.containsKey(name);
  }

  @Override
  public Disk.File open(String name) throws IOException {
    if (!exists(name)) {
      changeFolder(() -> names.put(name, new SimFile()));
    }
    return Objects.requireNonNull(names.get(name));
  }

  @Override
  public void rename(String from, String to) throws IOException {
    sightings.sawIf(exists(to), Rare.COMPACTION);
    changeFolder(() -> names.put(to, Objects.requireNonNull(names.remove(from))));
  }

  @Override
  public void delete(String name) throws IOException {
    changeFolder(() -> names.remove(name));
  }

  @Override
  public void syncFolder() throws IOException {
    spendChange();
    folderIsDurable();
  }

  private void folderIsDurable() {
    versions.clear();
    versions.add(new TreeMap<>(names));
  }

  private void changeFolder(Runnable change) throws IOException {
    spendChange();
    change.run();
    versions.add(new TreeMap<>(names));
  }

  private void spendChange() throws IOException {
    if (changesLeft-- <= 0) {
      throw new Failure("the process has died");
    }
  }

  private static final class Content {
    byte[] bytes = new byte[0];
    int size;

    void write(int offset, byte[] from, int start, int length) {
      resize(Math.max(size, offset + length));
      System.arraycopy(from, start, bytes, offset, length);
    }

    void resize(int newSize) {
      if (newSize > bytes.length) {
        bytes = Arrays.copyOf(bytes, 2 * newSize);
      }
      Arrays.fill(bytes, Math.min(size, newSize), size, (byte) 0);
      size = newSize;
    }
  }

  /** A write or, with no bytes, a truncation. */
  private static final class Change {
    final int offset;
    final byte @Nullable [] bytes;
    boolean cutShort;

    Change(long offset, byte @Nullable [] bytes) {
      this.offset = Math.toIntExact(offset);
      this.bytes = bytes;
    }

    void applyTo(Content content) {
      if (bytes == null) {
        content.resize(offset);
      } else {
        content.write(offset, bytes, 0, bytes.length);
      }
    }

    /** Whether it wrote in full anything but padding, which is one byte over and over. */
    boolean holdsData() {
      return bytes != null
          && !cutShort
          && bytes.length > 1
          && !Arrays.equals(bytes, 1, bytes.length, bytes, 0, bytes.length - 1);
    }

    /** Applies a stretch of a write. A gap before it reads as zeros. */
    void tearInto(Content content, SplittableRandom random) {
      if (bytes != null) {
        int start = random.nextBoolean() ? 0 : random.nextInt(bytes.length + 1);
        content.write(offset + start, bytes, start, random.nextInt(bytes.length - start + 1));
      }
    }
  }

  private final class SimFile implements Disk.File {
    private final Content cached = new Content();
    private final Content durable = new Content();
    private final List<Change> unsynced = new ArrayList<>();

    /** Where the last data that was synced begins. */
    private int settledBytes;

    Optional<Runnable> damage(SplittableRandom random) {
      if (settledBytes == 0) {
        return Optional.empty();
      }
      int from = random.nextInt(settledBytes);
      int length = Math.min(settledBytes - from, 1 + random.nextInt(SECTOR_BYTES));
      byte[] sound = Arrays.copyOfRange(cached.bytes, from, from + length);
      byte[] damaged = random.nextInt(4) == 0 ? new byte[length] : sound.clone();
      if (Arrays.equals(damaged, sound)) {
        damaged[0] ^= (byte) (1 << random.nextInt(8));
      }
      overwrite(from, damaged);
      return Optional.of(() -> overwrite(from, sound));
    }

    private void overwrite(int offset, byte[] bytes) {
      cached.write(offset, bytes, 0, bytes.length);
      durable.write(offset, bytes, 0, bytes.length);
    }

    void losePower(SplittableRandom random) {
      for (Change change : unsynced) {
        int fate = random.nextInt(4);
        if (fate == 0) {
          change.applyTo(durable);
        } else if (fate == 1) {
          change.tearInto(durable, random);
        }
      }
      unsynced.clear();
      cached.resize(0);
      cached.write(0, durable.bytes, 0, durable.size);
    }

    @Override
    public long size() {
      return cached.size;
    }

    @Override
    public void read(long offset, ByteBuffer into) {
      into.put(
          cached.bytes,
          Objects.checkFromIndexSize((int) offset, into.remaining(), cached.size),
          into.remaining());
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      long growth = Math.max(0, offset + from.remaining() - cached.size);
      long excess = Math.max(0, growth - roomBytes);
      roomBytes -= growth - excess;
      byte[] bytes = new byte[(int) Math.max(0, from.remaining() - excess)];
      from.get(bytes);
      Change change = new Change(offset, bytes);
      change.cutShort = excess > 0;
      change(change);
      if (excess > 0) {
        sightings.saw(Rare.DISK_FULL);
        throw new IOException(NO_SPACE);
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      change(new Change(size, null));
      settledBytes = size > settledBytes ? settledBytes : 0;
    }

    @Override
    public void sync() throws IOException {
      spendChange();
      if (syncsLeft-- == 0) {
        unsynced.clear();
        sightings.saw(Rare.SYNC_FAILED);
        throw new Failure("Input/output error");
      }
      for (Change change : unsynced) {
        change.applyTo(durable);
        if (change.holdsData()) {
          settledBytes = Math.max(settledBytes, change.offset);
        }
      }
      settledBytes = durable.size > settledBytes ? settledBytes : 0;
      unsynced.clear();
    }

    @Override
    public void close() {}

    private void change(Change change) throws IOException {
      spendChange();
      change.applyTo(cached);
      unsynced.add(change);
    }
  }
}
