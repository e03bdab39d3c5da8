package seriatim.harness.cluster;

import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import seriatim.harness.api.Node;

/**
 * The machine side of a {@link Node}: its folder and its process. That means the process that was
 * started and all that come of it, so a signal reaches launcher scripts and daemons too.
 */
public interface Host extends Node {
  /** Launches the node's process, with its output appended to the node's log. */
  void start(List<String> command) throws IOException;

  /** Sends SIGKILL and waits. Returns whether that ended a running process. */
  boolean kill() throws IOException;

  /** Sends SIGSTOP. Returns whether the process was then seen stopped. */
  boolean pause() throws IOException;

  void resume() throws IOException;

  /** The exit status of the latest process, if it ended and {@link #kill} did not end it. */
  OptionalInt ownExit() throws IOException;

  /** Empties the node's folder. The log stays. */
  void wipe() throws IOException;

  /** The last lines of the node's log, for an error message. */
  String logTail() throws IOException;

  /** A host whose power can be cut, which loses what it has not synced. */
  interface Powered extends Host {
    /**
     * Stops the node at once and waits for nothing, so that several can lose power at one instant.
     */
    void halt() throws IOException;

    /** Follows {@link #halt}. Returns whether the machine was running and is now seen to be off. */
    boolean powerOff() throws IOException;

    /** Boots the machine and waits until a node can be started on it. */
    void powerOn() throws IOException;
  }

  /** A host that can keep the node's folder on a file system of its own. */
  interface WithDisk extends Host {
    /** Makes every write wait. */
    void stallDisk() throws IOException;

    /** Makes every write fail that needs more room. */
    void fillDisk() throws IOException;

    void healDisk() throws IOException;

    /** From now on, only writes to this part of the node's folder count as use of the disk. */
    void expectDataIn(String folder);

    /** Whether there is such a file system, and the node has never been seen to write to it. */
    boolean ignoresDisk() throws IOException;
  }
}
