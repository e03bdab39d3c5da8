package seriatim.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.MessageSizeEstimator;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.SocketChannelConfig;
import java.util.function.IntSupplier;

/**
 * Keeps a client connection's own buffers to a few pages, so that a node full of clients that never
 * read holds little. Whatever is larger is counted by {@link Clients}.
 */
final class ClientBuffers {
  /** The unit in which a connection is read and written. */
  static final int PAGE_BYTES = 4096;

  private static final int MAX_READ_BYTES = 64 << 10;

  /** Any more, and many clients with large values would keep the loop from its peers. */
  private static final int READS_PER_TURN = 1;

  /** Left to itself, the kernel takes megabytes of replies for a client that reads none. */
  private static final int SOCKET_BYTES = 128 << 10;

  /** A reply that waits holds its whole buffer, however little of that it fills. */
  private static final MessageSizeEstimator BY_CAPACITY =
      () -> message -> ((ByteBuf) message).capacity();

  private ClientBuffers() {}

  /** {@code expectedBytes} tells how much input would be consumed at once. */
  static void limit(SocketChannelConfig config, IntSupplier expectedBytes) {
    config
        .setSendBufferSize(SOCKET_BYTES)
        .setMessageSizeEstimator(BY_CAPACITY)
        .setWriteBufferWaterMark(new WriteBufferWaterMark(PAGE_BYTES, 2 * PAGE_BYTES))
        .setRecvByteBufAllocator(new Reads(expectedBytes));
  }

  private static final class Reads extends DefaultMaxMessagesRecvByteBufAllocator {
    private final IntSupplier expectedBytes;

    Reads(IntSupplier expectedBytes) {
      super(READS_PER_TURN);
      this.expectedBytes = expectedBytes;
    }

    @Override
    public ExtendedHandle newHandle() {
      return new MaxMessageHandle() {
        @Override
        public int guess() {
          return Math.max(PAGE_BYTES, Math.min(expectedBytes.getAsInt(), MAX_READ_BYTES));
        }
      };
    }
  }
}
