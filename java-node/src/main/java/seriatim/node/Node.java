package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import seriatim.node.client.OperationException;
import seriatim.node.client.Reply;
import seriatim.node.net.Server;
import seriatim.node.net.ServerSettings;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Request;
import seriatim.node.protocol.Roster;
import seriatim.node.session.Addresses;
import seriatim.node.storage.Disk;
import seriatim.node.storage.FolderDisk;
import seriatim.node.storage.FolderRefusedException;
import seriatim.node.storage.Identity;
import seriatim.node.storage.Store;

/**
 * A running member of a cluster, inside this process.
 *
 * <p>Any number of threads may call it, and each is a sequential process. An operation blocks for
 * at most about the operation time-out, and an interrupt does not cut it short. A caller that uses
 * only this node needs no token.
 */
public final class Node implements AutoCloseable {
  private final Server server;
  private final int self;
  private final InetSocketAddress peerAddress;
  private final @Nullable InetSocketAddress clientAddress;

  private Node(Server server, Identity identity, boolean votes, ServerSettings settings)
      throws IOException {
    InetSocketAddress listen = settings.listen();
    this.server = server;
    this.self = identity.self();
    this.peerAddress = server.joinPeers(settings.peerListen());
    this.clientAddress = listen == null ? null : server.serveClients(listen);
    LoggerFactory.getLogger(Node.class)
        .info(
            "{} of cluster {} ({}) is {}: clients at {}, peers at {}",
            identity.id(),
            identity.cluster().name(),
            identity.cluster().algorithm(),
            votes ? "serving" : "starting as a replacement",
            clientAddress == null ? "no port" : Addresses.format(clientAddress),
            Addresses.format(peerAddress));
  }

  /**
   * Makes the data folder of a new member. Do this once: peers refuse a member made a second time.
   * For one that has lost its data, see {@link #initReplacement}.
   *
   * @param members all ids, in the same order for every member
   * @throws IllegalArgumentException for a bad name, or an id that is not among the members
   * @throws IOException if the folder has been initialised already, or cannot be written
   */
  public static void init(
      Path data, String cluster, String id, List<String> members, Algorithm algorithm)
      throws IOException {
    Identity identity =
        identity(cluster, id, members, algorithm, new SecureRandom().nextLong() | 1);
    try (FolderDisk folder = FolderDisk.create(data)) {
      Store.create(folder, identity);
    } catch (FolderRefusedException e) {
      throw naming(data, e);
    }
  }

  /**
   * Makes a data folder in place of one that a member has lost, with the same arguments as {@link
   * #init} had. A node started on it copies from the others, and refuses operations until it has.
   *
   * @throws IllegalArgumentException as {@link #init} does, and for fewer than three members
   * @throws IOException if the folder has been initialised already, or cannot be written
   */
  public static void initReplacement(
      Path data, String cluster, String id, List<String> members, Algorithm algorithm)
      throws IOException {
    long epoch = Epochs.propose(Instant.now().getEpochSecond(), new SecureRandom().nextLong());
    Identity identity = identity(cluster, id, members, algorithm, epoch);
    if (members.size() < 3) {
      throw new IllegalArgumentException(
          "a replacement copies from a majority that leaves it out, so it takes at least 3 members");
    }
    try (FolderDisk folder = FolderDisk.create(data)) {
      Store.createReplacement(folder, identity);
    } catch (FolderRefusedException e) {
      throw naming(data, e);
    }
  }

  private static Identity identity(
      String cluster, String id, List<String> members, Algorithm algorithm, long incarnation) {
    Cluster agreed = new Cluster(cluster, algorithm, members);
    if (!members.contains(id)) {
      throw new IllegalArgumentException("the id '" + id + "' is not among the members " + members);
    }
    return new Identity(agreed, members.indexOf(id), incarnation);
  }

  /**
   * Recovers a node's data and starts it. On return it is dialling its peers, and serves unless it
   * is a replacement that has yet to finish copying.
   *
   * @throws IllegalArgumentException if it would listen beyond loopback without a secret
   * @throws IOException if the folder is missing, locked, damaged or another node's, or a port is
   *     taken
   */
  public static Node start(NodeConfig config) throws IOException {
    return start(config, new Parts());
  }

  static Node start(NodeConfig config, Parts parts) throws IOException {
    try {
      FolderDisk folder = FolderDisk.existing(config.data());
      return start(config, parts, folder, folder);
    } catch (FolderRefusedException e) {
      throw naming(config.data(), e);
    }
  }

  /** Starts on {@code disk}, and closes {@code lock} when the node stops or fails to start. */
  static Node start(NodeConfig config, Parts parts, Disk disk, Closeable lock) throws IOException {
    Closeable undo = lock;
    try {
      ServerSettings settings = config.serverSettings();
      config.checkFits(Store.identityOf(disk));
      Store store = Store.open(disk, config.storeSettings());
      if (store.tornBytes() > 0) {
        LoggerFactory.getLogger(Node.class)
            .warn(
                "cut {} unreadable bytes off the end of the log. After a crash they are a write"
                    + " that this node never acknowledged; after a clean stop, check the disk",
                store.tornBytes());
      }
      boolean votes = store.roster().standing() == Roster.Standing.VOTING;
      Server server = new Server(store, lock, settings, parts);
      undo = () -> stop(server);
      return new Node(server, store.identity(), votes, settings);
    } catch (IOException | RuntimeException e) {
      undo.close();
      throw e;
    }
  }

  /** Reads a register, after all that led to {@code token}; 0 stands for no token. */
  public Reply get(byte[] key, long token) throws OperationException {
    return call(new Request(new Key(key.clone()), null, token));
  }

  /** Reads the register named by {@code key} in UTF-8. */
  public Reply get(String key) throws OperationException {
    return get(key.getBytes(UTF_8), 0);
  }

  /** Writes a register, after all that led to {@code token}; 0 stands for no token. */
  public Reply set(byte[] key, byte[] value, long token) throws OperationException {
    return call(new Request(new Key(key.clone()), value.clone(), token));
  }

  /** Writes a register, with key and value in UTF-8. */
  public Reply set(String key, String value) throws OperationException {
    return set(key.getBytes(UTF_8), value.getBytes(UTF_8), 0);
  }

  /**
   * Returns the address of the client port.
   *
   * @throws IllegalStateException if there is none
   */
  public InetSocketAddress clientAddress() {
    if (clientAddress == null) {
      throw new IllegalStateException("this node has no client port");
    }
    return clientAddress;
  }

  /** Returns the address of the peer port. */
  public InetSocketAddress peerAddress() {
    return peerAddress;
  }

  /**
   * Waits until the node has stopped.
   *
   * @throws IOException if it stopped by itself: its disk failed, its peers disowned it, or it has
   *     been replaced
   */
  public void awaitStop() throws IOException, InterruptedException {
    Throwable failure;
    try {
      failure = server.stopped().get();
    } catch (ExecutionException e) {
      failure = e;
    }
    if (failure instanceof IOException known) {
      throw known;
    } else if (failure != null) {
      throw new IOException("the node failed: " + failure, failure);
    }
  }

  /** Stops the node, and waits until its ports and folder are free. Waiting callers get errors. */
  @Override
  public void close() {
    stop(server);
  }

  private static void stop(Server server) {
    server.stop();
    server.stopped().join();
  }

  private Reply call(Request request) throws OperationException {
    Outcome outcome = server.submit(request).join();
    if (!outcome.isOk()) {
      throw new OperationException(
          OperationException.Kind.valueOf(outcome.status().name()), self, outcome.reason());
    }
    byte[] stored = outcome.value();
    return new Reply(
        stored == null ? null : stored.clone(), outcome.began(), outcome.ended(), self);
  }

  private static FolderRefusedException naming(Path data, FolderRefusedException refusal) {
    return new FolderRefusedException("cannot use " + data + ": " + refusal.getMessage());
  }
}
