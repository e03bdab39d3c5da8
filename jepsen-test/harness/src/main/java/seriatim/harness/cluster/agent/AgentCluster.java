package seriatim.harness.cluster.agent;

import io.netty.util.NetUtil;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import seriatim.harness.cluster.Host;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.fault.Link;
import seriatim.harness.util.Parallel;

/** Claimed machines and the network between them, held for one run. */
public final class AgentCluster implements TestCluster {
  /** Makes a cluster of machines that nothing has touched yet. */
  public interface Builder {
    AgentCluster build() throws IOException;
  }

  private final List<AgentHost> hosts;
  private final NetworkFaults network;
  private final Closeable wiring;

  /** Closes {@code wiring}, which is whatever joins the machines, after them. */
  public AgentCluster(List<AgentHost> hosts, NetworkFaults network, Closeable wiring) {
    this.hosts = hosts;
    this.network = network;
    this.wiring = wiring;
  }

  /** Runs the builder, and leaves the machines and the wiring clean if it fails. */
  public static AgentCluster build(List<Machine> machines, Closeable wiring, Builder builder)
      throws IOException {
    try {
      return builder.build();
    } catch (IOException | RuntimeException e) {
      try (wiring) {
        close(machines);
      } catch (IOException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
  }

  @Override
  public List<Host> hosts() {
    return List.copyOf(hosts);
  }

  @Override
  public NetworkFaults network() {
    return network;
  }

  @Override
  public Optional<String> bypass(Collection<Link> links) throws IOException {
    List<Link> both = links.stream().flatMap(link -> Stream.of(link, link.reversed())).toList();
    if (both.stream().allMatch(link -> network.gap(link).isEmpty())) {
      return Optional.empty();
    }
    Map<String, List<List<String>>> held = new ConcurrentHashMap<>();
    Parallel.each(hosts, host -> held.put(host.id(), host.connections()));
    for (Link link : both) {
      Optional<NetworkFaults.Gap> gap = network.gap(link);
      for (List<String> ends : held.getOrDefault(link.from(), List.of())) {
        String far = ends.get(1);
        if (gap.isPresent()
            && held.getOrDefault(link.to(), List.of()).contains(List.of(far, ends.get(0)))
            && gap.get().ports().test(Integer.parseInt(far.substring(far.indexOf(':') + 1), 16))) {
          return Optional.of(
              link.from() + " and " + link.to() + " were connected directly. " + gap.get().cause());
        }
      }
    }
    return Optional.empty();
  }

  @Override
  public Optional<String> finish() throws IOException {
    if (!Parallel.map(hosts, host -> host.machine.leave()).contains(true)) {
      return Optional.empty();
    }
    return Optional.of(
        hosts.stream()
            .map(host -> host.id() + " at " + NetUtil.toSocketAddressString(host.clientAddress()))
            .collect(
                Collectors.joining(
                    ", ", "Left running: ", ". The next run on these hosts removes them.")));
  }

  @Override
  public void close() throws IOException {
    try (wiring) {
      close(hosts.stream().map(host -> host.machine).toList());
    }
  }

  /** Works on another thread, as the interrupt for a Ctrl-C may come when this has begun. */
  public static void close(List<Machine> machines) throws IOException {
    FutureTask<Void> closeAll =
        new FutureTask<>(
            () -> {
              Parallel.each(machines, Machine::close);
              return null;
            });
    Parallel.daemons("teardown").newThread(closeAll).start();
    while (true) {
      try {
        closeAll.get();
        return;
      } catch (InterruptedException e) {
        // The run is ending already, and every step of the teardown has a time-out.
      } catch (ExecutionException e) {
        throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
      }
    }
  }
}
