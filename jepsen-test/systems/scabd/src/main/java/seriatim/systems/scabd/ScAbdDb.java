package seriatim.systems.scabd;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.store.Reached;
import seriatim.node.client.NodeClient;
import seriatim.systems.scabd.bugs.Bug;
import seriatim.systems.scabd.bugs.BuggyNode;

/** Installs and starts the node through its public command line, so any build of it can be run. */
final class ScAbdDb implements Reached.Source, Db.Upgradable, Db.Replaceable {
  private static final String JAR = "scabd-node.jar";
  private static final String BUGS_JAR = "bugs.jar";
  private static final String REPLACE = "--replace";

  private final Settings settings;
  private final String algorithm;
  private final NodeJar jar;
  private final Optional<NodeJar> oldJar;
  private final Optional<Bug> bug;
  private final Variation variation;
  private final Traffic traffic;
  private final AtomicLong sessions = new AtomicLong();
  private final String secret = UUID.randomUUID().toString();
  private final Set<String> upgraded = ConcurrentHashMap.newKeySet();

  ScAbdDb(Settings settings) {
    this.settings = settings;
    this.algorithm = settings.algorithm().orElseThrow();
    this.jar =
        NodeJar.at(
            settings.nodeJar().orElseGet(() -> settings.home().resolve("nodes").resolve(JAR)));
    this.oldJar = settings.upgradeFrom().map(NodeJar::at);
    this.bug = settings.bug().map(Bug::named);
    this.variation =
        Variation.of(
            settings.seed(),
            settings.options().getOrDefault(Variation.LAG_OPTION, Variation.BY_SEED),
            bug.equals(Optional.of(Bug.IGNORE_MAX_LAG)));
    this.traffic =
        new Traffic(
            new Payloads(settings.seed(), settings.isBenchmark() ? 0 : variation.valueBytesMax()));
  }

  @Override
  public Promises promises() {
    Promises promises = ScAbdSystem.promises(algorithm, settings.members());
    boolean bounded = Variation.knowsLag(jar) && oldJar.map(Variation::knowsLag).orElse(true);
    return variation
        .maxLag()
        .filter(lag -> bounded && !promises.isLinearizable())
        .map(promises::withMaxLag)
        .orElse(promises);
  }

  @Override
  public String build() {
    return jar.label()
        + bug.map(planted -> " with the bug " + planted.label()).orElse("")
        + oldJar.map(old -> ", upgraded from " + old.label()).orElse("");
  }

  @Override
  public void setUp(Node node) throws IOException {
    install(node, List.of());
  }

  @Override
  public boolean canReplace() {
    return jar.knowsFlag(REPLACE);
  }

  @Override
  public void setUpReplacement(Node node) throws IOException {
    install(node, List.of(REPLACE));
  }

  private void install(Node node, List<String> initFlags) throws IOException {
    node.upload(isOld(node) ? oldJar.orElseThrow().path() : jar.path(), JAR);
    if (bug.isPresent()) {
      node.upload(ownJar(), BUGS_JAR);
    }
    node.write("secret", secret);
    List<String> init =
        program(
            node,
            "init",
            "--data",
            "data",
            "--cluster",
            "seriatim",
            "--id",
            node.id(),
            "--members",
            String.join(",", settings.members()),
            "--algorithm",
            algorithm);
    init.addAll(initFlags);
    node.run(init);
  }

  @Override
  public void upgrade(Node node) throws IOException {
    node.upload(jar.path(), JAR);
    upgraded.add(node.id());
  }

  @Override
  public List<String> command(Node node) {
    List<String> command = program(node, "run", "--data", "data", "--secret-file", "secret");
    command.addAll(List.of("--listen", hostAndPort(node.clientAddress())));
    command.addAll(
        settings.isBenchmark()
            ? List.of(
                "--op-timeout-ms", Long.toString(ScAbdSystem.nodeTimeoutMs(settings.opTimeout())))
            : variation.flags(isOld(node) ? oldJar.orElseThrow() : jar, settings.opTimeout()));
    for (String member : settings.members()) {
      String address = hostAndPort(node.peerAddress(member, "peer"));
      command.addAll(
          member.equals(node.id())
              ? List.of("--peer-listen", address)
              : List.of("--peer", member + "=" + address));
    }
    return command;
  }

  @Override
  public Client open(Map<String, InetSocketAddress> nodes) {
    // The harness chooses each operation's node, so that the history can say which one served it.
    NodeClient.Builder builder =
        NodeClient.builder(List.copyOf(nodes.values()))
            .secret(secret)
            .timeout(settings.opTimeout())
            .failover(false);
    SplittableRandom random =
        new SplittableRandom(31 * settings.seed() + sessions.incrementAndGet());
    Client.CarriesToken session =
        !settings.isBenchmark() && random.nextInt(3) == 0
            ? new RespClient(nodes, secret, settings.opTimeout(), traffic, random.split())
            : new ScAbdClient(
                List.copyOf(nodes.keySet()),
                bug.isPresent() ? builder.build(bug.get().token()) : builder.build(),
                traffic);
    return settings.isBenchmark() ? session : traffic.watched(session, variation.leaps(), random);
  }

  @Override
  public Reached reached() {
    Map<String, Long> counts = traffic.sightings.in(Rare.Where.PROCESSES);
    variation
        .outOfReach(algorithm, settings.members().size())
        .forEach(situation -> counts.remove(situation.label(), 0L));
    return new Reached(counts, List.of());
  }

  private boolean isOld(Node node) {
    return oldJar.isPresent() && !upgraded.contains(node.id());
  }

  private List<String> program(Node node, String... arguments) {
    // Without its statistics file, a JVM that is killed leaves nothing in /tmp.
    List<String> command =
        new ArrayList<>(List.of(node.java(), "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    if (!settings.isBenchmark()) {
      // A node under faults is killed before the optimising compiler has paid for itself.
      command.add("-XX:TieredStopAtLevel=1");
    }
    command.addAll(
        bug.isPresent() && !isOld(node)
            ? List.of("-cp", JAR + ":" + BUGS_JAR, BuggyNode.class.getName(), bug.get().label())
            : List.of("-jar", JAR));
    command.addAll(List.of(arguments));
    return command;
  }

  private static Path ownJar() throws IOException {
    try {
      return Path.of(BuggyNode.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IOException("cannot find the jar that holds the planted bugs", e);
    }
  }

  private static String hostAndPort(InetSocketAddress address) {
    String host = address.getHostString();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
  }
}
