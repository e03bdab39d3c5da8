package seriatim.node.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.ProtocolException;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import seriatim.node.protocol.Cluster;

/**
 * One end of the opening of a peer connection. Each end sends a hello with a nonce and then an
 * introduction, the dialler first. With a secret, an introduction proves it over both hellos, so
 * the secret never travels and a recording is of no use.
 */
final class Handshake {
  static final int NONCE_BYTES = 16;

  static final int NEWEST_VERSION = 2;

  private static final int OLDEST_VERSION = 1;
  private static final long MAGIC = 0x53434142444E4554L; // "SCABDNET"

  private final Acquaintances acquaintances;
  private final Cluster cluster;
  private final @Nullable Secret secret;
  private final boolean dialling;
  private final byte[] ownHello;
  private byte[] otherHello = new byte[0];
  private int peer;
  private int version;
  private long claim;

  /**
   * Starts one end.
   *
   * @param peer the member dialled, or -1 at the end that accepted
   * @param newest the newest version to offer
   */
  Handshake(
      Acquaintances acquaintances, @Nullable Secret secret, int peer, byte[] nonce, int newest) {
    this.version = newest;
    this.acquaintances = acquaintances;
    this.cluster = acquaintances.identity().cluster();
    this.secret = secret;
    this.dialling = peer >= 0;
    this.peer = peer;
    ByteBuf hello = Unpooled.buffer().writeLong(MAGIC).writeByte(OLDEST_VERSION).writeByte(newest);
    this.ownHello = ByteBufUtil.getBytes(hello.writeBoolean(secret != null).writeBytes(nonce));
  }

  /** Returns the other end's position in the member list, or -1 while it is not known. */
  int peer() {
    return peer;
  }

  /** Returns the newest version that both ends speak, once the other's hello has been heard. */
  int version() {
    return version;
  }

  boolean hasHeardHello() {
    return otherHello.length > 0;
  }

  byte[] hello() {
    return ownHello;
  }

  void readHello(ByteBuf in) throws ProtocolException {
    byte[] whole = ByteBufUtil.getBytes(in);
    if (in.readLong() != MAGIC) {
      throw new ProtocolException("this is not the peer protocol");
    }
    int oldest = in.readUnsignedByte();
    int newest = in.readUnsignedByte();
    if (version < oldest || OLDEST_VERSION > newest) {
      throw new ProtocolException(
          "no common peer protocol version: %d to %d against %d to %d"
              .formatted(OLDEST_VERSION, version, oldest, newest));
    }
    version = Math.min(version, newest);
    String objection = acquaintances.objectionToVersionOne();
    if (version == 1 && objection != null) {
      if (dialling) {
        acquaintances.met(peer, version);
      }
      throw new ProtocolException(objection);
    }
    if (in.readBoolean() != (secret != null)) {
      throw new ProtocolException("one end has a secret and the other has none");
    }
    in.skipBytes(NONCE_BYTES);
    otherHello = whole;
  }

  byte[] introduction() {
    ByteBuf out = Unpooled.buffer();
    List<String> names =
        List.of(
            cluster.name(),
            cluster.algorithm().toString(),
            String.join(",", cluster.members()),
            acquaintances.identity().id(),
            cluster.members().get(peer));
    for (String name : names) {
      out.writeShort(name.length()).writeCharSequence(name, US_ASCII);
    }
    acquaintances.write(version, out);
    return ByteBufUtil.getBytes(out.writeBytes(proof(dialling, ByteBufUtil.getBytes(out))));
  }

  void readIntroduction(ByteBuf in) throws ProtocolException {
    int proofBytes = secret == null ? 0 : Secret.PROOF_BYTES;
    byte[] claims = PeerCodec.readBytes(in, in.readableBytes() - proofBytes, Integer.MAX_VALUE);
    if (!MessageDigest.isEqual(proof(!dialling, claims), ByteBufUtil.getBytes(in))) {
      throw new ProtocolException("the two ends have different secrets");
    }
    ByteBuf fields = Unpooled.wrappedBuffer(claims);
    expect("clusters", cluster.name(), readName(fields));
    expect("algorithms", cluster.algorithm().toString(), readName(fields));
    expect("member lists", String.join(",", cluster.members()), readName(fields));
    String sender = readName(fields);
    String addressee = readName(fields);
    String self = acquaintances.identity().id();
    if (!addressee.equals(self)) {
      throw new ProtocolException("the address for " + addressee + " leads to " + self);
    }
    int member = cluster.members().indexOf(sender);
    if (member < 0 || sender.equals(self) || (dialling && member != peer)) {
      throw new ProtocolException(self + " did not expect a peer called " + sender);
    }
    claim = acquaintances.read(member, version, fields);
    acquaintances.met(member, version);
    peer = member;
  }

  /** Refuses the other end if its introduction has been contradicted since. */
  void checkPeer() throws ProtocolException {
    acquaintances.check(peer, claim);
  }

  private byte[] proof(boolean byDialler, byte[] claims) {
    if (secret == null) {
      return new byte[0];
    }
    byte[] role = {(byte) (byDialler ? 'D' : 'A')};
    return dialling
        ? secret.prove(role, ownHello, otherHello, claims)
        : secret.prove(role, otherHello, ownHello, claims);
  }

  private void expect(String what, String own, String other) throws ProtocolException {
    if (!own.equals(other)) {
      String self = acquaintances.identity().id();
      throw new ProtocolException(
          "different " + what + ": " + self + " has " + own + " and its peer has " + other);
    }
  }

  private static String readName(ByteBuf in) throws ProtocolException {
    byte[] name = PeerCodec.readBytes(in, in.readShort(), PeerCodec.MAX_HANDSHAKE_FRAME_BYTES);
    return Text.printable(name, name.length);
  }
}
