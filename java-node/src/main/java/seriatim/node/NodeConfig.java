package seriatim.node;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import seriatim.node.net.Secret;
import seriatim.node.net.ServerSettings;
import seriatim.node.protocol.Settings;
import seriatim.node.session.Addresses;
import seriatim.node.storage.FolderRefusedException;
import seriatim.node.storage.Identity;
import seriatim.node.storage.StoreSettings;

/**
 * How to run a node. Setters throw {@link IllegalArgumentException} for a bad value. Addresses are
 * {@code HOST:PORT}, or a bare port on loopback; to listen on port 0 is to take any free one.
 */
public final class NodeConfig {
  /** The shares of it below leave room for a collector that gives a large value twice its size. */
  private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory();

  private final Path data;
  private final Map<String, InetSocketAddress> peers = new LinkedHashMap<>();
  private @Nullable InetSocketAddress listen;
  private InetSocketAddress peerListen = Addresses.parse("7380");
  private @Nullable Secret secret;
  private long timeoutMs = Settings.DEFAULT.timeoutMs();
  private long maxLagMs = Settings.DEFAULT.maxLagMs();
  private boolean twoRoundReads;
  private int maxClients = 1024;
  private long maxQueuedBytes = Math.min(64 << 20, HEAP_BYTES / 16);
  private long maxStoredBytes = HEAP_BYTES / 4;
  private long clockReserve = StoreSettings.DEFAULT.clockReserve();
  private long compactAfterBytes = StoreSettings.DEFAULT.compactAfterBytes();

  /** Starts from the defaults, for a folder that {@link Node#init} has made. */
  public NodeConfig(Path data) {
    this.data = data;
  }

  /** Serves RESP clients at this address. By default there is no client port. */
  public NodeConfig listen(String address) {
    listen = Addresses.parse(address);
    return this;
  }

  /** Accepts peers at this address. The default is port 7380 on loopback. */
  public NodeConfig peerListen(String address) {
    peerListen = Addresses.parse(address);
    return this;
  }

  /** Says where another member's peer port is reached. Each other member needs one. */
  public NodeConfig peer(String id, String address) {
    if (peers.putIfAbsent(id, Addresses.parse(address)) != null) {
      throw new IllegalArgumentException("the peer " + id + " is given twice");
    }
    return this;
  }

  /** Sets the secret that peers and clients must prove. Listening beyond loopback requires one. */
  public NodeConfig secret(String text) {
    secret = new Secret(text);
    return this;
  }

  /** Reads the secret from a file. A byte-order mark and white space around it do not count. */
  public NodeConfig secretFile(Path file) throws IOException {
    secret = Secret.read(file);
    return this;
  }

  /** Sets how long an operation may take, up to an hour. The default is 2 s. */
  public NodeConfig operationTimeout(Duration timeout) {
    timeoutMs = within("the time-out in ms", timeout.toMillis(), 3_600_000);
    return this;
  }

  /**
   * Under {@code sc-abd}, orders each write at this node after all operations that ended more than
   * {@code lag} before it began. It is from zero to an hour, and the default is 500 ms.
   */
  public NodeConfig maxLag(Duration lag) {
    if (lag.isNegative() || lag.compareTo(Duration.ofHours(1)) > 0) {
      throw new IllegalArgumentException("the bound on the lag must be from 0 to 3600000 ms");
    }
    maxLagMs = lag.toMillis();
    return this;
  }

  /** Lifts the bound of {@link #maxLag}, which gives the paper's algorithm. */
  public NodeConfig noMaxLag() {
    maxLagMs = Settings.NO_MAX_LAG;
    return this;
  }

  /** Sets whether every read writes back, as in the paper. By default only contended ones do. */
  public NodeConfig twoRoundReads(boolean enabled) {
    twoRoundReads = enabled;
    return this;
  }

  /** Sets the limit on client connections. The default is 1024. */
  public NodeConfig maxClients(int count) {
    maxClients = (int) within("the limit on clients", count, Integer.MAX_VALUE);
    return this;
  }

  /** Limits RESP clients' large values in transit. The default is 64 MiB, or 1/16 of the heap. */
  public NodeConfig maxQueuedBytes(long bytes) {
    maxQueuedBytes = within("the limit on queued bytes", bytes, Long.MAX_VALUE);
    return this;
  }

  /** Sets the size past which this node refuses writes. The default is a quarter of the heap. */
  public NodeConfig maxStoredBytes(long bytes) {
    maxStoredBytes = within("the limit on stored bytes", bytes, Long.MAX_VALUE);
    return this;
  }

  /** Sets how far the log may outgrow twice the live data. The default is 16 MiB. */
  public NodeConfig compactAfterBytes(long bytes) {
    compactAfterBytes = within("the compaction threshold", bytes, Long.MAX_VALUE);
    return this;
  }

  /** Sets how many clock ticks one sync reserves, up to the default of 65,536. */
  public NodeConfig clockReserve(long ticks) {
    clockReserve = within("the clock reserve", ticks, StoreSettings.DEFAULT.clockReserve());
    return this;
  }

  Path data() {
    return data;
  }

  StoreSettings storeSettings() {
    StoreSettings usual = StoreSettings.DEFAULT;
    return new StoreSettings(
        maxStoredBytes,
        clockReserve,
        compactAfterBytes,
        usual.compactStepBytes(),
        usual.commitBytes(),
        Math.min(usual.backlogBytes(), HEAP_BYTES / 16),
        usual.paddingBytes());
  }

  ServerSettings serverSettings() {
    return new ServerSettings(
        listen == null ? null : listenable(listen),
        listenable(peerListen),
        Map.copyOf(peers),
        secret,
        maxClients,
        maxQueuedBytes,
        new Settings(
            timeoutMs,
            Settings.DEFAULT.resendMs(),
            twoRoundReads,
            maxLagMs,
            Math.min(Settings.DEFAULT.windowBytes(), HEAP_BYTES / 16)));
  }

  /** Checks that the peers given are exactly the other members of the folder's cluster. */
  void checkFits(Identity identity) throws FolderRefusedException {
    Set<String> others = new TreeSet<>(identity.cluster().members());
    others.remove(identity.id());
    if (!others.equals(peers.keySet())) {
      throw new FolderRefusedException(
          "it belongs to %s of cluster %s, whose peers are %s, but the peers given are %s"
              .formatted(identity.id(), identity.cluster().name(), others, peers.keySet()));
    }
  }

  private InetSocketAddress listenable(InetSocketAddress address) {
    InetSocketAddress resolved = Addresses.resolve(address);
    String where = "cannot listen on " + Addresses.format(address);
    if (resolved.isUnresolved()) {
      throw new IllegalArgumentException(where + ": unknown host");
    }
    if (secret == null && !resolved.getAddress().isLoopbackAddress()) {
      throw new IllegalArgumentException(where + " without a secret: it is not loopback");
    }
    return resolved;
  }

  private static long within(String what, long value, long max) {
    if (value < 1 || value > max) {
      throw new IllegalArgumentException(what + " must be from 1 to " + max + ", not " + value);
    }
    return value;
  }
}
