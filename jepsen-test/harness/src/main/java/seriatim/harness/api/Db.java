package seriatim.harness.api;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;

/**
 * How to install, start and talk to a system for one test. The harness owns the processes: it
 * starts, kills and pauses them, and keeps their output. Methods are called for several nodes at
 * once.
 */
public interface Db {
  /** What the system guarantees, and so what the verdict requires. */
  Promises promises();

  /** Which build of the system this is, for the run's description. */
  default String build() {
    return "unknown";
  }

  /** A name for each port on which a node listens for its peers. */
  default List<String> peerPorts() {
    return List.of("peer");
  }

  /** Puts the program and its configuration into the node's empty folder. */
  void setUp(Node node) throws IOException;

  /**
   * The command that runs the node in the foreground, from its folder. The node counts as started
   * once its client port accepts a connection.
   */
  List<String> command(Node node);

  /**
   * Makes a client with a new session. It should connect only when an operation needs to, because
   * nodes may be down.
   *
   * @param nodes each member's client address, in the members' order
   */
  Client open(Map<String, InetSocketAddress> nodes);

  /** A system whose {@link #setUp} installs {@link Settings#upgradeFrom}, when that is given. */
  interface Upgradable extends Db {
    /** Replaces the program of a node that is down with the build under test. Its data stays. */
    void upgrade(Node node) throws IOException;
  }

  /** A system in which a member that has lost its data can come back, as {@code replace} needs. */
  interface Replaceable extends Db {
    /** Whether the build under test has this ability. */
    default boolean canReplace() {
      return true;
    }

    /**
     * Does what {@link #setUp} does, for a member whose folder was emptied while the others ran.
     * Once started, the node may refuse work until it has caught up.
     */
    void setUpReplacement(Node node) throws IOException;
  }
}
