package seriatim.systems.scabd.sim;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.net.ProtocolException;
import seriatim.node.protocol.Message;

/** Passes messages through the node's own peer codec, which the node keeps to its package. */
final class SimCodec {
  private static final MethodHandle ENCODE;
  private static final MethodHandle DECODE;
  private static final int FRAME_BYTES_MAX;

  static {
    try {
      Class<?> codec = Class.forName("seriatim.node.net.PeerCodec");
      MethodHandles.Lookup inside = MethodHandles.privateLookupIn(codec, MethodHandles.lookup());
      ENCODE =
          inside.findStatic(
              codec, "encode", MethodType.methodType(void.class, Message.class, ByteBuf.class));
      DECODE =
          inside.findStatic(
              codec, "decode", MethodType.methodType(Message.class, byte.class, ByteBuf.class));
      FRAME_BYTES_MAX = (int) inside.findStaticVarHandle(codec, "MAX_FRAME_BYTES", int.class).get();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private final ByteBuf wire = Unpooled.buffer();

  /**
   * Returns the message as its receiver decodes it.
   *
   * @throws ProtocolException if the receiver would drop the link instead
   */
  Message carry(Message message) throws ProtocolException {
    try {
      ENCODE.invokeExact(message, wire.clear());
      int length = wire.readInt();
      if (length != wire.readableBytes() || length > FRAME_BYTES_MAX) {
        throw new ProtocolException("the frame has the bad length " + length);
      }
      return (Message) DECODE.invokeExact(wire.readByte(), wire);
    } catch (IndexOutOfBoundsException e) {
      throw new ProtocolException("the frame is cut short");
    } catch (ProtocolException | RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }
}
