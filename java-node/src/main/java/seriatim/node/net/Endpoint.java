package seriatim.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One connection's buffers: input gathers until it is parsed, and output until the turn ends. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
abstract class Endpoint extends ChannelInboundHandlerAdapter {
  private static final int LINGER_MS = 2000;

  final SocketChannel channel;
  final Turn turn;
  private final int chunkBytes;
  private final int spareInputBytes;
  private ByteBuf input = Unpooled.EMPTY_BUFFER;
  private @Nullable ByteBuf output;
  private boolean awaitsFlush;
  private boolean closing;

  /**
   * Wraps a channel.
   *
   * @param chunkBytes output beyond this goes to the channel at once, and counts against its queue
   * @param spareInputBytes how much unused room the input's buffer may keep
   */
  Endpoint(SocketChannel channel, Turn turn, int chunkBytes, int spareInputBytes) {
    this.chunkBytes = chunkBytes;
    this.spareInputBytes = spareInputBytes;
    this.channel = channel;
    this.turn = turn;
  }

  /** Consumes as much of {@code in} as can be acted on now. */
  abstract void parse(ByteBuf in);

  /** Called once, when the connection has closed. */
  abstract void closed();

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    if (closing) {
      bytes.release();
      return;
    }
    input = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(channel.alloc(), input, bytes);
    resume();
    turn.endSoon();
  }

  @Override
  public final void channelInactive(ChannelHandlerContext context) {
    closing = true;
    dropInput();
    if (output != null) {
      output.release();
      output = null;
    }
    closed();
  }

  @Override
  public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    close();
    if (!(cause instanceof IOException)) {
      turn.fail(cause);
    }
  }

  /** Parses the input that has gathered. */
  final void resume() {
    if (!closing) {
      parse(input);
    }
    if (closing || !input.isReadable()) {
      dropInput();
    } else if (input.capacity() - input.readableBytes() > spareInputBytes) {
      ByteBuf roomy = input;
      input = channel.alloc().ioBuffer(roomy.readableBytes()).writeBytes(roomy);
      roomy.release();
    } else {
      input.discardSomeReadBytes();
    }
  }

  final boolean isClosing() {
    return closing;
  }

  /** Returns the buffer to append one reply or frame to. Call {@link #wrote} afterwards. */
  final ByteBuf output() {
    if (output == null) {
      output = channel.alloc().ioBuffer(512);
    }
    return output;
  }

  final void wrote() {
    if (output != null && output.readableBytes() >= chunkBytes) {
      handOver();
    }
    if (!awaitsFlush) {
      awaitsFlush = true;
      turn.flushAtEnd(this);
    }
  }

  /** Runs {@code action} once all output so far has left, or has been dropped. */
  final void whenSent(Runnable action) {
    handOver();
    channel.write(Unpooled.EMPTY_BUFFER).addListener(sent -> action.run());
    wrote();
  }

  final void flush() {
    awaitsFlush = false;
    handOver();
    channel.flush();
  }

  final void close() {
    closing = true;
    channel.close();
  }

  /**
   * Sends the output and then closes. Input is discarded for a while first, because closing with
   * unread input resets the connection, and the other end might never see the last words.
   */
  final void closeGently() {
    closing = true;
    channel.config().setAutoRead(true).setAllowHalfClosure(false);
    whenSent(
        () -> {
          if (channel.isInputShutdown()) {
            close();
          } else {
            channel.shutdownOutput();
          }
        });
    channel.eventLoop().schedule(this::close, LINGER_MS, TimeUnit.MILLISECONDS);
  }

  private void handOver() {
    ByteBuf bytes = output;
    if (bytes != null) {
      output = null;
      channel.write(bytes, channel.voidPromise());
    }
  }

  private void dropInput() {
    input.release();
    input = Unpooled.EMPTY_BUFFER;
  }
}
