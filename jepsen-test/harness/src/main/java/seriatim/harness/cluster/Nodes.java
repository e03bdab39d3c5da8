package seriatim.harness.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.util.Parallel;

/** A system installed on a cluster's hosts. Notices a node that exits on its own. */
public final class Nodes {
  /** Told once of each process that ends without being killed. */
  public interface ExitListener {
    void exited(String node, int status);
  }

  /**
   * What a node last failed to serve.
   *
   * @param f "read" or "write"
   */
  public record Refusal(String f, String error) {}

  private static final int POLL_MS = 25;
  private static final int PROBES_MIN = 8;
  private static final int REDIRECT_READS = 3;

  /**
   * How long a restart waits for a node that shows only by a read that it is up. A fault may
   * prevent that.
   */
  private static final Duration FIRST_READ_WAIT = Duration.ofSeconds(2);

  private final Db db;
  private final Map<String, Host> hosts = new LinkedHashMap<>();
  private final Duration startTimeout;
  private final ExitListener listener;

  private final Set<String> running = ConcurrentHashMap.newKeySet();

  /** The nodes whose present process has met a bad disk, and so may exit until it has recovered. */
  private final Set<String> mayExit = ConcurrentHashMap.newKeySet();

  /**
   * The nodes that listened on after a kill. Starting them again would fail, and not by their
   * fault.
   */
  private final Set<String> escaped = ConcurrentHashMap.newKeySet();

  public Nodes(Db db, List<Host> hosts, Duration startTimeout, ExitListener listener) {
    this.db = db;
    hosts.forEach(host -> this.hosts.put(host.id(), host));
    this.startTimeout = startTimeout;
    this.listener = listener;
  }

  public List<String> members() {
    return List.copyOf(hosts.keySet());
  }

  /** Opens a new session. */
  public Client client() {
    return db.open(addresses());
  }

  private ServiceProbe probe() {
    return new ServiceProbe(this::client, db.promises());
  }

  private Map<String, InetSocketAddress> addresses() {
    Map<String, InetSocketAddress> addresses = new LinkedHashMap<>();
    hosts.forEach((id, host) -> addresses.put(id, host.clientAddress()));
    return addresses;
  }

  /** Whether the system's clients have compare-and-set. */
  public boolean haveCas() {
    try (Client client = client()) {
      return client instanceof Client.WithCas;
    }
  }

  /**
   * Installs and starts every node, and waits until each serves a read.
   *
   * @throws IOException with the end of its log, if one does not
   */
  public void bringUp() throws IOException {
    Parallel.each(members(), id -> db.setUp(host(id)));
    if (db instanceof ForeignDb foreign) {
      for (Host host : hosts.values()) {
        if (host instanceof Host.WithDisk disk) {
          disk.expectDataIn(ForeignDb.DATA);
        }
      }
      new ContractTrial(
              foreign,
              List.copyOf(hosts.values()),
              () -> foreign.openForTrial(addresses()),
              startTimeout)
          .run(haveCas());
      running.addAll(members());
      return;
    }
    Parallel.each(
        members(),
        id -> {
          if (!launch(host(id))) {
            throw new IOException(id + " did not start. Its log ends:\n" + host(id).logTail());
          }
        });
    awaitService();
  }

  /**
   * Whether a read for one node makes the client send data to others. Of two nodes, at least one is
   * not the primary or the leader.
   */
  public boolean clientRedirects(NetworkFaults network) throws IOException {
    for (String id : members().subList(0, Math.min(2, hosts.size()))) {
      List<Node> others =
          hosts.values().stream()
              .filter(host -> !host.id().equals(id))
              .map(Node.class::cast)
              .toList();
      try (ServiceProbe probe = probe()) {
        Runnable read = () -> probe.attempt(id, /* writing= */ false);
        read.run(); // A client may greet every node when it starts.
        if (network.clientPacketsTo(
                others, () -> Collections.nCopies(REDIRECT_READS, read).forEach(Runnable::run))
            >= REDIRECT_READS) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Waits until each node serves a read.
   *
   * @throws IOException with the end of its log, if one does not
   */
  public void awaitService() throws IOException {
    Map<String, Refusal> stuck = notServing(startTimeout, /* writing= */ false);
    if (!stuck.isEmpty()) {
      Map.Entry<String, Refusal> first = stuck.entrySet().iterator().next();
      String id = first.getKey();
      throw new IOException(
          id
              + " started but serves no read ("
              + first.getValue().error()
              + "). Its log ends:\n"
              + host(id).logTail());
    }
  }

  /**
   * Waits until each node has served a read and a write. One that exits over its disk is started
   * again.
   *
   * @return the last refusal of each node that did not in time, or that exited
   */
  public Map<String, Refusal> awaitRecovery(Duration timeout) throws IOException {
    Map<String, Refusal> stuck = notServing(timeout, /* writing= */ true);
    mayExit.clear();
    return stuck;
  }

  private Map<String, Refusal> notServing(Duration timeout, boolean writing) throws IOException {
    Map<String, Refusal> stuck = new ConcurrentSkipListMap<>();
    Parallel.each(
        members(),
        id -> {
          try (ServiceProbe probe = probe()) {
            awaitServing(host(id), probe, timeout, writing)
                .ifPresent(refusal -> stuck.put(id, refusal));
          }
        });
    return stuck;
  }

  /** Starts those of the nodes that are down, and waits until they listen, exit or run late. */
  public void start(List<String> ids) throws IOException {
    Parallel.each(
        ids.stream().filter(id -> !running.contains(id) && !escaped.contains(id)).toList(),
        id -> launch(host(id)));
  }

  /** Returns how many running processes were seen to die. */
  public long kill(List<String> ids) throws IOException {
    return count(
        ids,
        host -> {
          boolean killed = host.kill();
          noticeExit(host);
          running.remove(host.id());
          if (listenerOf(host).filter(Nodes::accepts).isPresent()) {
            escaped.add(host.id());
          }
          return killed;
        });
  }

  /** Whether something still listened at the node's address after it was killed. */
  public boolean hasEscaped(String id) {
    return escaped.contains(id);
  }

  /** Returns how many machines were seen to go off. The hosts must be {@link Host.Powered}. */
  public long powerOff(List<String> ids) throws IOException {
    Parallel.each(ids, id -> noticeExit(host(id)));
    ids.forEach(running::remove);
    Parallel.each(ids, id -> ((Host.Powered) host(id)).halt());
    return count(ids, host -> ((Host.Powered) host).powerOff());
  }

  /** Boots the machines. Their nodes stay down. */
  public void powerOn(List<String> ids) throws IOException {
    Parallel.each(ids, id -> ((Host.Powered) host(id)).powerOn());
  }

  /** Stalls, fills or heals the disks. The hosts must be {@link Host.WithDisk}. */
  public long onDisks(List<String> ids, Parallel.Action<Host.WithDisk> action) throws IOException {
    noticeExits();
    ids.stream().filter(running::contains).forEach(mayExit::add);
    Parallel.each(ids, id -> action.apply((Host.WithDisk) host(id)));
    return ids.size();
  }

  /**
   * Starts or stops a fault of the system's own, over which the node may exit.
   *
   * @throws IOException if its command fails
   */
  public void strike(String fault, String id, boolean starting) throws IOException {
    noticeExits();
    if (running.contains(id)) {
      mayExit.add(id);
    }
    ((ForeignDb) db).strike(fault, host(id), starting);
  }

  /** Whether the node has a disk of its own that it has never been seen to write to. */
  public boolean ignoresDisk(String id) throws IOException {
    return host(id) instanceof Host.WithDisk host && host.ignoresDisk();
  }

  /** Returns how many processes were seen to stop. */
  public long pause(List<String> ids) throws IOException {
    return count(ids, Host::pause);
  }

  public void resume(List<String> ids) throws IOException {
    Parallel.each(ids, id -> host(id).resume());
  }

  /** Replaces the folders of nodes that are down with newly set-up ones. */
  public void wipe(List<String> ids) throws IOException {
    Parallel.each(
        ids,
        id -> {
          host(id).wipe();
          db.setUp(host(id));
        });
  }

  /** Gives nodes that are down empty folders. The system must be {@link Db.Replaceable}. */
  public void replace(List<String> ids) throws IOException {
    Parallel.each(
        ids,
        id -> {
          host(id).wipe();
          ((Db.Replaceable) db).setUpReplacement(host(id));
        });
  }

  /** Installs the new build on nodes that are down. The system must be {@link Db.Upgradable}. */
  public void upgrade(List<String> ids) throws IOException {
    Parallel.each(ids, id -> ((Db.Upgradable) db).upgrade(host(id)));
  }

  /** Tells the listener of any node that has exited since the last look. */
  public void noticeExits() throws IOException {
    Parallel.each(List.copyOf(running), id -> noticeExit(host(id)));
  }

  private void noticeExit(Host host) throws IOException {
    OptionalInt status = host.ownExit();
    if (status.isPresent() && running.remove(host.id()) && !mayExit.contains(host.id())) {
      listener.exited(host.id(), status.getAsInt());
    }
  }

  private boolean launch(Host host) throws IOException, InterruptedException {
    mayExit.remove(host.id());
    host.start(db.command(host));
    running.add(host.id());
    Optional<InetSocketAddress> address = listenerOf(host);
    long deadline =
        System.nanoTime() + (address.isPresent() ? startTimeout : FIRST_READ_WAIT).toNanos();
    try (ServiceProbe probe = probe()) {
      for (int polls = 1; running.contains(host.id()) && System.nanoTime() < deadline; polls++) {
        if (address.isPresent()
            ? accepts(address.get())
            : probe.attempt(host.id(), /* writing= */ false).isEmpty()) {
          return true;
        }
        if (polls % 20 == 0) {
          noticeExit(host);
        }
        Thread.sleep(POLL_MS);
      }
    }
    return false;
  }

  /** Where the node listens for clients, if that is known. */
  private Optional<InetSocketAddress> listenerOf(Host host) {
    InetSocketAddress given = host.clientAddress();
    return db instanceof ForeignDb foreign
        ? foreign.clientPort().stream()
            .mapToObj(port -> new InetSocketAddress(given.getAddress(), port))
            .findAny()
        : Optional.of(given);
  }

  private static boolean accepts(InetSocketAddress address) {
    try (Socket socket = new Socket()) {
      socket.connect(address, 1000);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private Optional<Refusal> awaitServing(
      Host host, ServiceProbe probe, Duration timeout, boolean writing)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    for (int attempts = 1; ; attempts++) {
      Optional<Refusal> refusal = probe.attempt(host.id(), writing);
      if (mayExit.contains(host.id()) && host.ownExit().isPresent()) {
        launch(host);
        deadline = System.nanoTime() + timeout.toNanos();
        continue;
      }
      // Time alone is no proof: the harness itself may have been suspended.
      boolean late = System.nanoTime() > deadline && attempts >= PROBES_MIN;
      if (refusal.isEmpty()
          || late
          || (!mayExit.contains(host.id()) && host.ownExit().isPresent())) {
        return refusal;
      }
      Thread.sleep(POLL_MS);
    }
  }

  private long count(List<String> ids, Parallel.Task<Host, Boolean> task) throws IOException {
    return Parallel.map(ids, id -> task.apply(host(id))).stream().filter(done -> done).count();
  }

  private Host host(String id) {
    return Objects.requireNonNull(hosts.get(id), id);
  }
}
