package seriatim.node.storage;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;

/** A folder in memory that can fail at a chosen step, and lose power. */
public final class MemoryDisk implements Disk {
  static final Identity ALONE =
      new Identity(new Cluster("c", Algorithm.SC_ABD, List.of("n1")), 0, 1);

  private Map<String, Content> files = new TreeMap<>();
  private Map<String, Content> syncedFiles = new TreeMap<>();
  private long stepsLeft = Long.MAX_VALUE;
  private long steps;
  private boolean staysBroken;
  private long capacity = UNKNOWN_FREE_BYTES;
  private boolean tellsFreeBytes;
  private boolean copyOnWrite;
  private boolean refusesOneWrite;
  private int openFiles;

  /** Returns a folder that holds just this log. */
  public static MemoryDisk holding(byte[] log) {
    MemoryDisk disk = new MemoryDisk();
    Content content = disk.new Content();
    content.bytes = log.clone();
    content.synced = log.clone();
    disk.files.put(Log.NAME, content);
    disk.syncedFiles.putAll(disk.files);
    return disk;
  }

  /** Initialises this folder for a cluster of one, and opens it. */
  public Store newStore(StoreSettings settings) throws IOException {
    Store.create(this, ALONE);
    return Store.open(this, settings);
  }

  synchronized int openFiles() {
    return openFiles;
  }

  synchronized int unsyncedBytes(String name) {
    return files.get(name).bytes.length - files.get(name).synced.length;
  }

  /** On such a disk, not even an overwrite succeeds once it is full. */
  synchronized void copyOnWrite(boolean is) {
    copyOnWrite = is;
  }

  /** Has the next write, and only that, find no room. */
  synchronized void refuseOneWrite() {
    refusesOneWrite = true;
  }

  public synchronized byte[] log() {
    return files.get(Log.NAME).bytes.clone();
  }

  /** Lets {@code steps} changes succeed and fails the next one, or all from then on. */
  public synchronized void failAfter(long steps, boolean forGood) {
    stepsLeft = steps;
    staysBroken = forGood;
  }

  /** Leaves room for so many more bytes. A write that needs more stores what fits, and fails. */
  public synchronized void leaveRoom(long bytes, boolean tells) {
    capacity = usedBytes() + bytes;
    tellsFreeBytes = tells;
  }

  @Override
  public synchronized long freeBytes() {
    return tellsFreeBytes ? capacity - usedBytes() : UNKNOWN_FREE_BYTES;
  }

  private long usedBytes() {
    return files.values().stream().mapToLong(Content::size).sum();
  }

  public synchronized void repair() {
    stepsLeft = Long.MAX_VALUE;
  }

  /** Drops all that is not synced. */
  public synchronized void cutPower() {
    files = new TreeMap<>(syncedFiles);
    files.values().forEach(file -> file.bytes = file.synced.clone());
    repair();
  }

  /** Keeps a random part of what is not synced: of the folder, and of each file's bytes. */
  public synchronized void cutPower(Random random) {
    if (random.nextBoolean()) {
      syncedFiles = new TreeMap<>(files);
    }
    for (Content file : syncedFiles.values()) {
      int shorter = Math.min(file.bytes.length, file.synced.length);
      int longer = Math.max(file.bytes.length, file.synced.length);
      int length = random.nextBoolean() ? longer : random.nextInt(shorter, longer + 1);
      byte[] kept = Arrays.copyOf(file.synced, length);
      boolean holes = random.nextBoolean();
      for (int i = 0; i < Math.min(length, file.bytes.length); i++) {
        kept[i] = holes && random.nextInt(8) == 0 ? kept[i] : file.bytes[i];
      }
      file.synced = kept;
    }
    cutPower();
  }

  private void step() throws IOException {
    if (++steps > 200_000) {
      throw new AssertionError("the disk is written without end");
    }
    if (stepsLeft-- == 0) {
      stepsLeft = staysBroken ? 0 : Long.MAX_VALUE;
      throw new IOException("Input/output error");
    }
  }

  @Override
  public synchronized boolean exists(String name) {
    return files.containsKey(name);
  }

  @Override
  public synchronized File open(String name) throws IOException {
    if (!exists(name)) {
      step();
      files.put(name, new Content());
    }
    openFiles++;
    return files.get(name);
  }

  @Override
  public synchronized void rename(String from, String to) throws IOException {
    step();
    files.put(to, files.remove(from));
  }

  @Override
  public synchronized void delete(String name) throws IOException {
    step();
    files.remove(name);
  }

  @Override
  public synchronized void syncFolder() throws IOException {
    step();
    syncedFiles = new TreeMap<>(files);
  }

  private final class Content implements File {
    byte[] bytes = {};
    byte[] synced = {};

    @Override
    public long size() {
      return bytes.length;
    }

    @Override
    public void read(long offset, ByteBuffer into) {
      into.put(bytes, (int) offset, into.remaining());
    }

    @Override
    public void write(long offset, ByteBuffer from) throws IOException {
      synchronized (MemoryDisk.this) {
        step();
        if (refusesOneWrite || (copyOnWrite && usedBytes() == capacity)) {
          refusesOneWrite = false;
          throw new IOException(NO_SPACE);
        }
        int fits = (int) Math.min(from.remaining(), capacity - usedBytes() + bytes.length - offset);
        bytes = Arrays.copyOf(bytes, Math.max(bytes.length, (int) offset + fits));
        if (from.get(bytes, (int) offset, fits).hasRemaining()) {
          throw new IOException(NO_SPACE);
        }
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      synchronized (MemoryDisk.this) {
        step();
        bytes = Arrays.copyOf(bytes, (int) size);
      }
    }

    @Override
    public void sync() throws IOException {
      synchronized (MemoryDisk.this) {
        step();
        synced = bytes.clone();
      }
    }

    @Override
    public void close() {
      synchronized (MemoryDisk.this) {
        openFiles--;
      }
    }
  }
}
