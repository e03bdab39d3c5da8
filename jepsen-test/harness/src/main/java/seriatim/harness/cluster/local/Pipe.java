package seriatim.harness.cluster.local;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import seriatim.harness.fault.Link;

/**
 * One direction of a relayed connection.
 *
 * <p>While its link is cut, nothing passes, not even the end of the stream. What was held arrives
 * after healing, late and in order, as it does when TCP retransmits. The sender is slowed once
 * {@link #HELD_BYTES_MAX} are waiting.
 */
final class Pipe extends ChannelInboundHandlerAdapter {
  /** The fault in force, shared by all pipes. */
  static final class Conditions {
    Set<Link> cut = Set.of();
    long delayNanos;
    long affected;

    /** Ends the fault and returns how much it affected. */
    long clear() {
      long result = affected;
      cut = Set.of();
      delayNanos = 0;
      affected = 0;
      return result;
    }
  }

  private record Chunk(ByteBuf bytes, long dueNanos) {}

  private static final int HELD_BYTES_MAX = 1 << 20;

  private final Link link;
  private final Conditions conditions;
  private final Set<Pipe> live;
  private final Queue<Chunk> waiting = new ArrayDeque<>();
  private @Nullable Channel source;
  private @Nullable Channel sink;
  private long heldBytes;
  private boolean ended;
  private boolean timerSet;

  /** The pipe is in {@code live} until it has passed on the end of its stream. */
  Pipe(Link link, Conditions conditions, Set<Pipe> live) {
    this.link = link;
    this.conditions = conditions;
    this.live = live;
  }

  Channel source() {
    return Objects.requireNonNull(source);
  }

  /** Sets where bytes go. If that channel is closed, they are dropped. */
  void deliverTo(Channel channel) {
    sink = channel;
    pump();
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    readFrom(context.channel());
  }

  /** Sets where bytes come from. If that channel is closed, the stream has ended. */
  void readFrom(Channel channel) {
    source = channel;
    live.add(this);
    channel
        .closeFuture()
        .addListener(
            unused -> {
              ended = true;
              pump();
            });
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    if (conditions.delayNanos > 0 || conditions.cut.contains(link)) {
      conditions.affected += bytes.readableBytes();
    }
    heldBytes += bytes.readableBytes();
    waiting.add(new Chunk(bytes, System.nanoTime() + conditions.delayNanos));
    pump();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A close that fails leaves the channel closed.
  public void exceptionCaught(ChannelHandlerContext context, Throwable resetByNode) {
    context.close();
  }

  /** Passes on what is due. */
  void pump() {
    if (source == null) {
      return;
    }
    if (sink != null && !conditions.cut.contains(link)) {
      deliver(sink);
    }
    throttle();
  }

  private void deliver(Channel to) {
    long now = System.nanoTime();
    while (!waiting.isEmpty() && waiting.element().dueNanos() - now <= 0) {
      ByteBuf bytes = waiting.remove().bytes();
      int size = bytes.readableBytes();
      to.write(bytes)
          .addListener(
              unused -> {
                heldBytes -= size;
                throttle();
              });
    }
    to.flush();
    if (!waiting.isEmpty()) {
      wakeIn(waiting.element().dueNanos() - now);
    } else if (ended && live.remove(this)) {
      to.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The timer has no result.
  private void wakeIn(long nanos) {
    if (!timerSet) {
      timerSet = true;
      source()
          .eventLoop()
          .schedule(
              () -> {
                timerSet = false;
                pump();
              },
              nanos,
              TimeUnit.NANOSECONDS);
    }
  }

  private void throttle() {
    source().config().setAutoRead(heldBytes < HELD_BYTES_MAX);
  }
}
