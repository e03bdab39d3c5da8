package seriatim.systems.zookeeper;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import seriatim.harness.api.Client;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.api.UsageException;

/** Installs and starts an ensemble. One member alone runs as a standalone server. */
final class ZooKeeperDb implements Db {
  private static final String QUORUM = "quorum";
  private static final String ELECTION = "election";

  /** By name, because the harness's class path lacks the classes that it extends. */
  private static final String MAIN_CLASS = "seriatim.systems.zookeeper.ZooKeeperMain";

  /**
   * A silent peer is given up after one operation time-out. With the usual 10 s, and an election's
   * back-off of up to a minute, a partition would outlast the run's patience.
   */
  private static final int TICKS_PER_TIMEOUT = 5;

  /** The harness's clients send no pings, so a session must outlast their pauses. */
  private static final int TIMEOUTS_PER_SESSION = 60;

  private static final String CONFIG =
      """
      dataDir=data
      clientPortAddress=%s
      clientPort=%s
      tickTime=%s
      syncLimit=%s
      initLimit=%s
      maxSessionTimeout=%s
      maxClientCnxns=0
      forceSync=yes
      admin.enableServer=false
      """;

  /** Clients come and go all the time, and the quiet loggers would tell of each. */
  private static final String LOGGING =
      """
      org.slf4j.simpleLogger.showDateTime=true
      org.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSXXX
      org.slf4j.simpleLogger.showThreadName=false
      org.slf4j.simpleLogger.showShortLogName=true
      org.slf4j.simpleLogger.log.org.apache.zookeeper.server.NIOServerCnxn=error
      org.slf4j.simpleLogger.log.org.apache.zookeeper.server.ZooKeeperServer=warn
      org.slf4j.simpleLogger.log.org.apache.zookeeper.server.quorum.Learner=warn
      """;

  private final Settings settings;
  private final String version;
  private final int timeoutMs;
  private final Duration sessionTimeout;

  ZooKeeperDb(Settings settings) {
    this.settings = settings;
    this.version = versionOf(jarFolder(settings).resolve("zookeeper.jar"));
    // ZooKeeper multiplies its times as ints.
    this.timeoutMs = (int) Math.min(settings.opTimeout().toMillis(), 3_600_000);
    this.sessionTimeout = Duration.ofMillis(Math.max(timeoutMs, 1000L) * TIMEOUTS_PER_SESSION);
  }

  static Path jarFolder(Settings settings) {
    return settings.home().resolve("nodes").resolve("zookeeper");
  }

  @Override
  public Promises promises() {
    return Promises.sequential().withLeader();
  }

  @Override
  public String build() {
    return "Apache ZooKeeper " + version;
  }

  @Override
  public List<String> peerPorts() {
    return List.of(QUORUM, ELECTION);
  }

  @Override
  public void setUp(Node node) throws IOException {
    try (DirectoryStream<Path> jars = Files.newDirectoryStream(jarFolder(settings), "*.jar")) {
      for (Path jar : jars) {
        node.upload(jar, "lib/" + jar.getFileName());
      }
    }
    node.write("conf/simplelogger.properties", LOGGING);
    node.write("conf/zoo.cfg", config(node));
    node.write("data/myid", serverId(node.id()) + "\n");
  }

  @Override
  public List<String> command(Node node) {
    return List.of(
        node.java(),
        "-XX:+UseSerialGC",
        "-XX:-UsePerfData",
        "-Dzookeeper.jmx.log4j.disable=true",
        "-Dzookeeper.fastleader.maxNotificationInterval=" + timeoutMs,
        "-cp",
        "conf:lib/*",
        MAIN_CLASS,
        "conf/zoo.cfg");
  }

  @Override
  public Client open(Map<String, InetSocketAddress> nodes) {
    return new ZooKeeperClient(nodes, new ZooKeeperSession(sessionTimeout), settings.opTimeout());
  }

  private String config(Node node) {
    StringBuilder config =
        new StringBuilder(
            CONFIG.formatted(
                node.clientAddress().getHostString(),
                node.clientAddress().getPort(),
                Math.max(1, timeoutMs / TICKS_PER_TIMEOUT),
                TICKS_PER_TIMEOUT,
                3 * TICKS_PER_TIMEOUT,
                sessionTimeout.toMillis()));
    for (String member : settings.members()) {
      InetSocketAddress quorum = node.peerAddress(member, QUORUM);
      String host = quorum.getHostString();
      config.append(
          "server.%s=%s:%s:%s\n"
              .formatted(
                  serverId(member),
                  host.contains(":") ? "[" + host + "]" : host,
                  quorum.getPort(),
                  node.peerAddress(member, ELECTION).getPort()));
    }
    return config.toString();
  }

  private int serverId(String member) {
    return settings.members().indexOf(member) + 1;
  }

  private static String versionOf(Path jar) {
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.getManifest()
          .getMainAttributes()
          .getValue(Attributes.Name.IMPLEMENTATION_VERSION);
    } catch (IOException e) {
      throw new UsageException("cannot read " + jar + ". Build or unpack Seriatim again.");
    }
  }
}
