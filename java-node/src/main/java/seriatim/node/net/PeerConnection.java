package seriatim.node.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.SocketChannel;
import java.net.ProtocolException;
import java.util.Objects;
import seriatim.node.protocol.Message;

/**
 * A connection between two members. Messages flow from the end that dialled; heartbeats flow both
 * ways. Time is counted in ticks, so a node that was paused does not blame its peers for it.
 */
final class PeerConnection extends Endpoint {
  private static final int CHUNK_BYTES = 32 << 10;

  /** The end of the queue is for small messages: a lost acknowledgement has a value sent again. */
  private static final int RESERVED_BYTES = 2 << 20;

  private static final int HEARTBEAT_TICKS = 200 / Server.TICK_MS;
  private static final int SILENCE_TICKS = 1500 / Server.TICK_MS;
  private static final int HANDSHAKE_TICKS = 10_000 / Server.TICK_MS;

  private final Peers peers;
  private final Acquaintances acquaintances;
  private final Handshake handshake;
  private final boolean dialled;
  private boolean established;
  private boolean confirmed;
  private long ticks;
  private int silentTicks;

  PeerConnection(
      SocketChannel channel,
      Turn turn,
      Peers peers,
      Acquaintances acquaintances,
      Handshake handshake) {
    super(channel, turn, CHUNK_BYTES, Integer.MAX_VALUE);
    this.peers = peers;
    this.acquaintances = acquaintances;
    this.handshake = handshake;
    this.dialled = handshake.peer() >= 0;
  }

  int peer() {
    return handshake.peer();
  }

  boolean isDialled() {
    return dialled;
  }

  boolean isUp() {
    return established && !isClosing();
  }

  /** Queues a message. Returns false, and drops it, if the connection is down or its queue full. */
  boolean send(Message message) {
    if (!isUp()
        || channel.bytesBeforeUnwritable() <= (PeerCodec.isLarge(message) ? RESERVED_BYTES : 0)
        || (handshake.version() == 1 && !PeerCodec.isInVersionOne(message))) {
      return false;
    }
    PeerCodec.encode(message, output());
    wrote();
    return true;
  }

  void tick() {
    ticks++;
    if (isClosing()) {
      return;
    }
    String objection =
        established && handshake.version() == 1 ? acquaintances.objectionToVersionOne() : null;
    if (objection != null) {
      refuse(objection);
    } else if (++silentTicks > SILENCE_TICKS || (!established && ticks > HANDSHAKE_TICKS)) {
      peers.trouble(this, "it is silent", false);
      close();
    } else if (established && ticks % HEARTBEAT_TICKS == 0 && channel.isWritable()) {
      heartbeat();
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (!peers.opened(this)) {
      refuse("too many peer connections");
    } else if (Objects.equals(channel.localAddress(), channel.remoteAddress())) {
      // TCP can join a socket to itself at a local port with no listener. Free it for the peer.
      channel.config().setSoLinger(0);
      close();
    } else if (dialled) {
      frame(PeerCodec.HELLO, handshake.hello());
    }
  }

  @Override
  void closed() {
    peers.closed(this);
  }

  @Override
  void parse(ByteBuf in) {
    silentTicks = 0;
    while (!isClosing() && in.readableBytes() >= 4) {
      int limit = established ? PeerCodec.MAX_FRAME_BYTES : PeerCodec.MAX_HANDSHAKE_FRAME_BYTES;
      int length = in.getInt(in.readerIndex());
      if (length < 1 || length > limit) {
        refuseGarbage(length);
      } else if (in.readableBytes() - 4 < length) {
        return;
      } else {
        ByteBuf body = in.skipBytes(4).readSlice(length);
        handle(body.readByte(), body);
      }
    }
  }

  private void handle(byte type, ByteBuf body) {
    Message message;
    try {
      if (!established || type <= PeerCodec.HEARTBEAT) {
        control(type, body);
        return;
      }
      handshake.checkPeer();
      message = PeerCodec.decode(type, body);
    } catch (ProtocolException e) {
      refuse(String.valueOf(e.getMessage()));
      return;
    } catch (IndexOutOfBoundsException e) {
      refuse("a frame is cut short");
      return;
    }
    peers.receive(peer(), message);
  }

  private void control(byte type, ByteBuf body) throws ProtocolException {
    if (type == PeerCodec.REFUSAL) {
      peers.trouble(this, "refused: " + Text.printable(ByteBufUtil.getBytes(body), 512), true);
      close();
    } else if (type == PeerCodec.HELLO && !handshake.hasHeardHello()) {
      handshake.readHello(body);
      if (dialled) {
        frame(PeerCodec.INTRODUCTION, handshake.introduction());
      } else {
        frame(PeerCodec.HELLO, handshake.hello());
      }
    } else if (type == PeerCodec.INTRODUCTION && handshake.hasHeardHello() && !established) {
      handshake.readIntroduction(body);
      established = true;
      if (dialled) {
        heartbeat();
        confirm();
      } else {
        frame(PeerCodec.INTRODUCTION, handshake.introduction());
      }
    } else if (type == PeerCodec.HEARTBEAT && established) {
      acquaintances.read(peer(), handshake.version(), body);
      confirm();
    } else {
      throw new ProtocolException("a frame of type " + type + " is out of place");
    }
  }

  /** The end that accepted waits for a heartbeat: only then can the dialler send replies. */
  private void confirm() {
    if (!confirmed) {
      confirmed = true;
      peers.up(this);
    }
  }

  private void heartbeat() {
    ByteBuf body = Unpooled.buffer();
    acquaintances.write(handshake.version(), body);
    frame(PeerCodec.HEARTBEAT, ByteBufUtil.getBytes(body));
  }

  private void frame(byte type, byte[] body) {
    output().writeInt(1 + body.length).writeByte(type).writeBytes(body);
    wrote();
  }

  private void refuse(String reason) {
    peers.trouble(this, reason, true);
    frame(PeerCodec.REFUSAL, reason.getBytes(US_ASCII));
    closeGently();
  }

  /** A stranger is most likely a Redis client at the wrong port, so it is told in RESP. */
  private void refuseGarbage(int length) {
    if (handshake.hasHeardHello()) {
      refuse("a frame has the bad length " + length);
    } else {
      peers.trouble(this, "the other end does not speak the peer protocol", true);
      Resp.error(output(), "ERR", "this is a node's peer port, and that is not the peer protocol");
      closeGently();
    }
  }
}
