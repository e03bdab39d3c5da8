package seriatim.harness.cluster.local;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.Closeable;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.fault.Link;
import seriatim.harness.util.Parallel;

/**
 * A TCP relay on each directed link between local nodes. One thread owns all of their state.
 *
 * <p>A fault applies to the direction in which bytes travel, whichever node opened the connection.
 */
final class Relays implements NetworkFaults, Closeable {
  private static final int REDIAL_MS = 50;

  static {
    // Netty names its channels after a network card, and warns in a namespace that has none.
    System.getProperties().putIfAbsent("io.netty.machineId", "02:5e:71:00:00:00");
  }

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(1, Parallel.daemons("relay"), NioIoHandler.newFactory());
  private final Pipe.Conditions conditions = new Pipe.Conditions();
  private final Set<Pipe> pipes = new HashSet<>();
  private final int dialsMax;

  Relays() {
    this(1000 / REDIAL_MS);
  }

  /** Makes relays that try a target so many times before they close the caller's connection. */
  Relays(int dialsMax) {
    this.dialsMax = dialsMax;
  }

  /** Returns the address at which {@code link.from()} reaches {@code target} through a relay. */
  InetSocketAddress open(Link link, InetSocketAddress target) {
    Channel server =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel caller) {
                    connect(caller, link, target);
                  }
                })
            .bind(PortBlock.LOOPBACK, 0)
            .syncUninterruptibly()
            .channel();
    return (InetSocketAddress) server.localAddress();
  }

  private void connect(Channel caller, Link link, InetSocketAddress target) {
    Pipe forth = new Pipe(link, conditions, pipes);
    Pipe back = new Pipe(link.reversed(), conditions, pipes);
    caller.pipeline().addLast(forth);
    back.deliverTo(caller);
    dial(target, forth, back, dialsMax);
  }

  /**
   * A relay has accepted its caller already, and cannot pass on a refusal. So it tries again for a
   * while, as a refused caller would, instead of showing a connection that broke.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The timer has no result.
  private void dial(InetSocketAddress target, Pipe forth, Pipe back, int dialsLeft) {
    ChannelFuture callee =
        new Bootstrap()
            .group(loop)
            .channel(NioSocketChannel.class)
            .handler(new ChannelInboundHandlerAdapter())
            .connect(target);
    callee.addListener(
        done -> {
          if (done.isSuccess()) {
            callee.channel().pipeline().addLast(back);
          } else if (dialsLeft > 1 && forth.source().isActive()) {
            loop.schedule(
                () -> dial(target, forth, back, dialsLeft - 1), REDIAL_MS, TimeUnit.MILLISECONDS);
            return;
          } else {
            back.readFrom(callee.channel());
          }
          forth.deliverTo(callee.channel());
        });
  }

  @Override
  public Optional<Gap> gap(Link link) {
    return Optional.of(
        new Gap(
            port -> true,
            "Nodes that tell each other their addresses go round the relays. Use --cluster sandbox, --nodes or --vagrant, where the kernel makes the faults."));
  }

  @Override
  public void cut(Collection<Link> links) {
    onLoop(() -> conditions.cut = Set.copyOf(links));
  }

  @Override
  public void delay(Duration delay) {
    onLoop(() -> conditions.delayNanos = delay.toNanos());
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A close that fails leaves the channel closed.
  public void reset() {
    onLoop(
        () -> {
          List<Channel> open = pipes.stream().map(Pipe::source).filter(Channel::isActive).toList();
          open.forEach(channel -> channel.config().setOption(ChannelOption.SO_LINGER, 0));
          open.forEach(Channel::close);
          conditions.affected += open.size() / 2;
        });
  }

  @Override
  public void lose(int percent) {
    throw new UnsupportedOperationException("a relay carries streams, not packets");
  }

  @Override
  public long heal() {
    AtomicLong affected = new AtomicLong();
    onLoop(
        () -> {
          affected.set(conditions.clear());
          List.copyOf(pipes).forEach(Pipe::pump);
        });
    return affected.get();
  }

  private void onLoop(Runnable change) {
    loop.submit(change).syncUninterruptibly();
  }

  @Override
  public void close() {
    loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
  }
}
