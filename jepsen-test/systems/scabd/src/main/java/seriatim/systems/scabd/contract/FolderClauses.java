package seriatim.systems.scabd.contract;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import seriatim.node.Node;
import seriatim.node.client.NodeClient;
import seriatim.node.client.Reply;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.RespWire;

/** What the node promises of its data folder. */
final class FolderClauses {
  private static final String SYNC = "jdk.FileForce";
  private static final int WRITES = 40;

  private FolderClauses() {}

  /** Each acknowledged write, each new log and each new name has been synced, as the JVM saw it. */
  static void syncs(TestBed bed) throws Exception {
    if (ModuleLayer.boot().findModule("jdk.jfr").isEmpty() || !FlightRecorder.isAvailable()) {
      throw new Expect.Untried("this Java has no flight recorder to see them with");
    }
    Path events = bed.folder.resolve("syncs.jfr");
    Member member;
    long compactions;
    try (Recording recording = new Recording()) {
      recording.enable(SYNC).withThreshold(Duration.ZERO).withoutStackTrace();
      recording.setToDisk(false);
      recording.start();
      member = bed.alone();
      Node node = member.start(config -> config.compactAfterBytes(1000));
      for (int i = 0; i < WRITES; i++) {
        node.set("key", "v".repeat(200));
      }
      compactions = member.info("compactions");
      recording.dump(events);
    }
    List<Path> synced =
        RecordingFile.readAllEvents(events).stream()
            .filter(
                event ->
                    event.getEventType().getName().equals(SYNC) && event.getString("path") != null)
            .map(event -> Path.of(event.getString("path")))
            .toList();
    long ofFiles = synced.stream().filter(path -> member.data.equals(path.getParent())).count();
    long ofFolder = synced.stream().filter(member.data::equals).count();
    Expect.that(compactions > 0, "a log that outgrows its threshold is compacted");
    Expect.that(
        ofFiles >= WRITES + compactions,
        "each write and each new log is synced: %d writes and %d compactions made %d syncs"
            .formatted(WRITES, compactions, ofFiles));
    Expect.that(
        ofFolder >= compactions + 2,
        "the folder is synced after init, recovery and each compaction");
    Expect.that(synced.contains(member.data.getParent()), "init syncs the name of the new folder");
  }

  /** Damage is refused and left alone, even in the last write. A torn tail is cut off. */
  static void damage(TestBed bed) throws Exception {
    Member member = bed.alone();
    String value = bed.noise(64);
    member.start().set(RespWire.bytes("key"), RespWire.bytes(value), 0);
    member.close();
    String sound = RespWire.text(Files.readAllBytes(member.log()));
    Expect.that(
        refuses(member, sound, value), "damage to the last write before a clean stop is refused");
    bed.saw("a damaged log refused");

    Files.write(
        member.log(), RespWire.bytes(sound.replaceAll("\u00a5+\\z", "\u00a5".repeat(8)) + "torn"));
    Node node = member.start();
    Expect.same(
        "a value before a torn tail", member.connect().call("GET", "key"), RespWire.bulk(value));

    String last = bed.noise(64);
    node.set(RespWire.bytes("key"), RespWire.bytes(last), 0);
    Member copy = bed.alone();
    Expect.eventually(
        "damage to the last write of an idle node is refused",
        () -> {
          Thread.sleep(600);
          return refuses(copy, RespWire.text(Files.readAllBytes(member.log())), last);
        });
  }

  static boolean refuses(Member member, String log, String value) throws IOException {
    Expect.that(log.contains(value), "the log holds what was written");
    byte[] damaged = RespWire.bytes(log);
    damaged[log.lastIndexOf(value) + value.length() / 2] ^= 1;
    Files.write(member.log(), damaged);
    try {
      member.start().close();
      return false;
    } catch (IOException refused) {
      Expect.that(
          Arrays.equals(Files.readAllBytes(member.log()), damaged), "a refused log is left alone");
      return true;
    }
  }

  /** A log of the first format opens whole, with clocks near their limit. A later one does not. */
  static void oldFolder(TestBed bed) throws Exception {
    List<Member> members = bed.cluster(2, Algorithm.SC_ABD);
    long time = (1L << 62) - (1L << 30) + bed.random.nextInt(1 << 20);
    String key = bed.noise(300);
    String value = bed.noise(70_000);
    Files.write(members.get(0).log(), log(30_000, 0, time, key, value));
    Expect.thrown("a log of a later format", IOException.class, () -> members.get(0).start());
    for (int self = 0; self < 2; self++) {
      Files.write(members.get(self).log(), log(1, self, time, key, value));
      members.get(self).start();
    }
    members.get(0).awaitService("on an old folder");
    NodeClient client = ClusterClauses.client(bed, members);
    Expect.that(
        Arrays.equals(client.get(RespWire.bytes(key)).value(), RespWire.bytes(value)),
        "an old log's value is kept");
    for (int i = 0; i < 6; i++) {
      long token = client.token() + 1 + bed.random.nextInt(1000);
      client.advanceToken(token);
      client.useNode(i % 2);
      Reply write = client.set(RespWire.bytes(key), RespWire.bytes("new " + i));
      Expect.that(
          time < token && token < write.began() && write.began() < write.ended(),
          "large logical times go on rising");
      Expect.same("the token", client.token(), write.ended());
      Expect.same(
          "a value written at a large time", client.get(RespWire.bytes(key)).text(), "new " + i);
    }
    bed.saw("an operation at a logical time near 2^62");
  }

  /** A compacted log with one register, written from the description of the format. */
  private static byte[] log(int format, int self, long time, String key, String value) {
    byte[] names = RespWire.bytes("contract sc-abd n1 n2");
    long[] incarnations = {0x8123456789ABCDEFL, 0x7EDCBA9876543211L};
    long generation = 7;
    long salt = incarnations[self] + generation * 0x9E3779B97F4A7C15L;
    int header = 41 + names.length;
    int body = 39 + key.length() + value.length();
    ByteBuffer log = ByteBuffer.allocate(header + 16 + body);
    log.put(RespWire.bytes("SCABDLOG")).putShort((short) format).putShort((short) header);
    log.putLong(incarnations[self]).putLong(generation).putLong(log.capacity());
    log.put((byte) self).put(names).putInt(checksum(log, 0, header - 4));
    log.putInt((int) (salt + header)).putInt(body).putLong(0);
    log.putLong(time).putLong(incarnations[0]).putLong(incarnations[1]);
    log.putLong(time - 1).put((byte) 1).putShort((short) key.length()).putInt(value.length());
    log.put(RespWire.bytes(key + value)).putInt(header + 8, checksum(log, header + 16, body));
    log.putInt(header + 12, checksum(log, header, 12) ^ (int) (salt >>> 32));
    byte[] bytes = new byte[log.capacity()];
    log.get(0, bytes);
    return bytes;
  }

  private static int checksum(ByteBuffer bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.slice(from, length));
    return (int) crc.getValue();
  }
}
