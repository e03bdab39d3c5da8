package seriatim.systems.scabd.contract;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.IntStream;
import seriatim.harness.cluster.local.PortBlock;
import seriatim.node.Node;
import seriatim.node.protocol.Algorithm;
import seriatim.systems.scabd.NodeJar;
import seriatim.systems.scabd.RespWire;

/** One clause's folder, loopback ports and nodes. Closing it releases all that it gave out. */
final class TestBed implements Closeable {
  final Path folder;
  final Path jar;
  final SplittableRandom random;
  private final Map<String, Long> counts;
  private final PortBlock ports = PortBlock.reserve();
  private final Deque<AutoCloseable> owned = new ConcurrentLinkedDeque<>();

  TestBed(Path folder, Path jar, long seed, Map<String, Long> counts) throws IOException {
    this.folder = Files.createDirectories(folder).toRealPath();
    this.jar = jar;
    this.random = new SplittableRandom(seed);
    this.counts = counts;
  }

  /** Whether the build has what came after the first release. It is told by the flags it knows. */
  boolean isPastFirstRelease() {
    return NodeJar.at(jar).knowsFlag("--max-lag-ms");
  }

  void requirePastFirstRelease() {
    if (!isPastFirstRelease()) {
      throw new Expect.Untried("the first release of the node does not promise this");
    }
  }

  /** Counts a rare situation. */
  void saw(String situation) {
    counts.merge(situation, 1L, Long::sum);
  }

  <T extends AutoCloseable> T own(T thing) {
    owned.push(thing);
    return thing;
  }

  InetSocketAddress port() throws IOException {
    return ports.take();
  }

  RespWire connect(InetSocketAddress address) throws IOException {
    return own(RespWire.to(address, Expect.patience()));
  }

  /** Bytes of every kind, with those that end a line among them. */
  String noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    for (int i = 0; i < Math.min(length, 3); i++) {
      bytes[random.nextBoolean() ? i : length - 1 - i] =
          (byte) "\r\n\0 \u00a5".charAt(random.nextInt(5));
    }
    return RespWire.text(bytes);
  }

  /** Makes the folders of a cluster, and starts none of its members. */
  List<Member> cluster(int size, Algorithm algorithm) throws IOException {
    Path parent = Files.createTempDirectory(folder, "cluster");
    List<String> ids = IntStream.rangeClosed(1, size).mapToObj(i -> "n" + i).toList();
    List<Member> members = new ArrayList<>();
    for (String id : ids) {
      Member member = own(new Member(this, id, parent.resolve(id)));
      Node.init(member.data, "contract", id, ids, algorithm);
      for (Member other : members) {
        member.peers.put(other.id, other.peerAddress);
        other.peers.put(id, member.peerAddress);
      }
      members.add(member);
    }
    return members;
  }

  Member alone() throws IOException {
    return cluster(1, Algorithm.SC_ABD).get(0);
  }

  static String address(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
  }

  @Override
  public void close() throws IOException {
    try (ports) {
      for (AutoCloseable thing : owned) {
        thing.close();
      }
    } catch (Exception e) {
      throw new IOException("cannot clean up: " + e, e);
    }
  }
}
