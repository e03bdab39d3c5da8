package seriatim.harness.maelstrom;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.local.Pipes;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.fault.Situation;
import seriatim.harness.store.Json;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;
import seriatim.harness.util.Quotes;

/**
 * Carries the messages of nodes, services and clients, and makes the network's faults. Thread-safe.
 *
 * <p>A message's link begins at the process that printed it, whatever its {@code src} says. The
 * services stand on the majority side of a partition, so that it bites nodes that talk only to
 * them. But programs count on a service's reply, so there a fault holds messages back and loses
 * none.
 */
final class Router implements NetworkFaults, Closeable {
  private static final String INIT_CLIENT = "c0";
  private static final Pattern CLIENT = Pattern.compile("c[0-9]+");
  private static final Duration RESEND = Duration.ofMillis(100);
  private static final int HELD_MAX = 100_000;
  private static final int BREACHES_LOGGED = 100;

  private final List<String> members;
  private final RunFolder folder;
  private final Services services = new Services(new Random());
  private final Map<String, Port> ports = new ConcurrentHashMap<>();
  private final Map<String, Consumer<RoutedMessage>> clients = new ConcurrentHashMap<>();
  private final AtomicLong messages = new AtomicLong();
  private final AtomicLong clientsOpened = new AtomicLong();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Parallel.daemons("router"));
  private final List<String> breaches = new ArrayList<>();
  private final List<Runnable> held = new ArrayList<>();
  private Set<Link> cut = Set.of();
  private List<String> majority;
  private Duration delay = Duration.ZERO;
  private int lossPercent;
  private long affected;

  Router(List<String> members, RunFolder folder) {
    this.members = members;
    this.folder = folder;
    this.majority = members;
    members.forEach(this::renewPort);
  }

  /** Pipes for the next process of a node. What waited for the last one is lost. */
  Pipes plug(String node) throws IOException {
    if (port(node).wasConnected()) {
      port(node).close();
      renewPort(node);
    }
    Port port = port(node);
    return port.connect(
        folder.nodeLog(node).resolveSibling("work"), line -> printed(node, port, line));
  }

  boolean isInitialized(String node) {
    return port(node).isInitialized();
  }

  /** Returns the new client's name. */
  String addClient(Consumer<RoutedMessage> listener) {
    String name = "c" + clientsOpened.incrementAndGet();
    clients.put(name, listener);
    return name;
  }

  void removeClient(String name) {
    clients.remove(name);
  }

  /** Delivers at once, as no fault strikes a client's messages. */
  void deliver(RoutedMessage message) {
    String dest = message.dest();
    if (members.contains(dest)) {
      port(dest).send(message.line(messages.incrementAndGet()));
    } else if (Services.NAMES.contains(dest)) {
      route(dest, message.reply(services.answer(dest, message.src(), message.fields())));
    } else {
      clients.getOrDefault(dest, late -> {}).accept(message);
    }
  }

  /** The first thing that a node did against the protocol, with the cure. */
  synchronized Optional<String> firstBreach() {
    return breaches.stream().findFirst();
  }

  private void renewPort(String node) {
    Port port = new Port();
    Map<String, Object> init =
        Map.of("type", "init", "msg_id", 1, "node_id", node, "node_ids", members);
    port.send(new RoutedMessage(INIT_CLIENT, node, init).line(messages.incrementAndGet()));
    ports.put(node, port);
  }

  private Port port(String node) {
    return Objects.requireNonNull(ports.get(node));
  }

  private void printed(String node, Port port, String line) {
    Optional<RoutedMessage> parsed = RoutedMessage.parse(line);
    if (parsed.isEmpty()) {
      if (!line.isBlank()) {
        breach(
            node,
            Json.object(line).isEmpty() ? "a line that is not JSON" : "a line that is no message",
            line,
            "Standard output is for messages alone, each a JSON object with src, dest and body on one line. Log to standard error.");
      }
      return;
    }
    RoutedMessage message = parsed.get();
    if (message.dest().equals(INIT_CLIENT)) {
      if (message.answers(1) && "init_ok".equals(message.fields().get("type"))) {
        port.markInitialized();
      } else {
        breach(
            node,
            "a wrong answer to init",
            line,
            "Its body must have the type init_ok, and the request's msg_id as in_reply_to.");
      }
    } else if (isStation(message.dest()) || CLIENT.matcher(message.dest()).matches()) {
      route(node, message);
    } else {
      breach(
          node,
          "a message for nobody",
          line,
          "Its dest must be a node, a client or one of " + String.join(", ", Services.NAMES) + ".");
    }
  }

  private boolean isStation(String name) {
    return members.contains(name) || Services.NAMES.contains(name);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A delivery has no result.
  private synchronized void route(String from, RoutedMessage message) {
    String to = message.dest();
    if (Services.NAMES.contains(from) && Services.NAMES.contains(to)) {
      return; // A node has signed with a service's name. Two services would answer each other for
      // ever.
    }
    if (from.equals(to) || !isStation(to)) {
      deliver(message);
      return;
    }
    boolean betweenNodes = members.contains(from) && members.contains(to);
    boolean isCut =
        betweenNodes
            ? cut.contains(new Link(from, to))
            : !majority.contains(from) && !majority.contains(to);
    boolean lost = ThreadLocalRandom.current().nextInt(100) < lossPercent;
    if (!isCut && !lost && delay.isZero()) {
      deliver(message);
      return;
    }
    affected++;
    if (betweenNodes && (isCut || lost)) {
      return;
    }
    if (isCut && held.size() < HELD_MAX) {
      held.add(() -> deliver(message));
    } else if (!isCut && !timer.isShutdown()) {
      timer.schedule(
          () -> deliver(message), (lost ? RESEND : delay).toNanos(), TimeUnit.NANOSECONDS);
    }
  }

  /** The line is dropped, and the node's log says so. */
  private synchronized void breach(String node, String what, String line, String cure) {
    if (breaches.size() >= BREACHES_LOGGED) {
      return;
    }
    String breach = node + " printed " + what + ": " + Quotes.brief(line) + "\n" + cure;
    breaches.add(breach);
    try {
      Files.writeString(
          folder.nodeLog(node), "seriatim: " + breach + "\n", StandardOpenOption.APPEND);
    } catch (IOException onlyALog) {
      // The operation that the line was for times out all the same.
    }
  }

  @Override
  public Optional<Gap> gap(Link link) {
    return Optional.of(
        new Gap(port -> true, "Maelstrom nodes must talk only through standard input and output."));
  }

  @Override
  public synchronized void cut(Collection<Link> links) {
    cut = Set.copyOf(links);
    Fault partition = new Fault(FaultKind.PARTITION_ONE, List.of(), List.copyOf(links), 0);
    majority = new Situation(members, List.of(partition)).majoritySide();
  }

  @Override
  public synchronized void delay(Duration by) {
    delay = by;
  }

  @Override
  public synchronized void lose(int percent) {
    lossPercent = percent;
  }

  @Override
  public void reset() {
    throw new UnsupportedOperationException("messages travel on no connection");
  }

  @Override
  public synchronized long heal() {
    long struck = affected;
    cut = Set.of();
    majority = members;
    delay = Duration.ZERO;
    lossPercent = 0;
    affected = 0;
    held.forEach(Runnable::run);
    held.clear();
    return struck;
  }

  @Override
  public synchronized void close() throws IOException {
    timer.shutdownNow();
    for (Port port : ports.values()) {
      port.close();
    }
  }
}
