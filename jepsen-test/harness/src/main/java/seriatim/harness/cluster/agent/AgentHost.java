package seriatim.harness.cluster.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import seriatim.harness.cluster.Host;
import seriatim.harness.util.Shell;

/** A node as a process tree on a machine that this run has claimed. */
public final class AgentHost implements Host.Powered, Host.WithDisk {

  private static final int KILLED = 128 + 9;
  private static final int ALREADY_ENDED = 3;

  final Machine machine;
  private final InetSocketAddress clientAddress;
  private final BiFunction<String, String, InetSocketAddress> peerAddresses;
  private final Supplier<String> java;

  /** Whether set-up has changed the folder since it was last synced. */
  private final AtomicBoolean unsynced = new AtomicBoolean(true);

  /** The latest process, unless the harness has ended it. */
  private volatile @Nullable Launch node;

  private volatile String dataFolder = ".";
  private volatile boolean usesDisk;
  private volatile boolean wasRunning;

  /**
   * Takes the addresses of peers by member and port name. Asks for Java only if the system does.
   */
  public AgentHost(
      Machine machine,
      InetSocketAddress clientAddress,
      BiFunction<String, String, InetSocketAddress> peerAddresses,
      Supplier<String> java) {
    this.machine = machine;
    this.clientAddress = clientAddress;
    this.peerAddresses = peerAddresses;
    this.java = java;
  }

  @Override
  public String id() {
    return machine.id();
  }

  @Override
  public InetSocketAddress clientAddress() {
    return clientAddress;
  }

  @Override
  public InetSocketAddress peerAddress(String member, String port) {
    return peerAddresses.apply(member, port);
  }

  @Override
  public String java() {
    return java.get();
  }

  @Override
  public void upload(Path file, String name) throws IOException {
    try (InputStream content = Files.newInputStream(file)) {
      put(content, name, Files.isExecutable(file));
    }
  }

  @Override
  public void write(String name, String text) throws IOException {
    put(new ByteArrayInputStream(text.getBytes(UTF_8)), name, /* executable= */ false);
  }

  private void put(InputStream content, String name, boolean executable) throws IOException {
    Path path = Path.of(name).normalize();
    if (path.isAbsolute() || path.startsWith("..")) {
      throw new IOException(id() + ": " + name + " is outside the node's folder");
    }
    machine.session().upload(content, path.toString(), executable);
    unsynced.set(true);
  }

  @Override
  public void run(List<String> command) throws IOException {
    int status = machine.session().await(machine.launch(command, /* isNode= */ false).exit());
    unsynced.set(true);
    if (status != 0) {
      throw new IOException(
          id() + ": `" + Shell.join(command) + "` exited with " + status + ":\n" + logTail());
    }
  }

  @Override
  public void start(List<String> command) throws IOException {
    // The set-up must survive a power cut. What the node writes is the node's to sync.
    if (unsynced.getAndSet(false) && (machine.hasDisk() || machine.hasPowerSwitch())) {
      machine.require("sync");
    }
    node = machine.launch(command, /* isNode= */ true);
  }

  @Override
  public synchronized boolean kill() throws IOException {
    Launch current = node;
    if (current == null) {
      return false;
    }
    boolean struck = strike("signal", "KILL");
    if (machine.session().await(current.exit()) != KILLED || !struck) {
      return false;
    }
    node = null;
    return true;
  }

  @Override
  public boolean pause() throws IOException {
    return strike("pause", "STOP");
  }

  @Override
  public void resume() throws IOException {
    strike("signal", "CONT");
  }

  /** Returns whether there was a process to strike. */
  private boolean strike(String verb, String signal) throws IOException {
    Launch current = node;
    if (current == null) {
      return false;
    }
    Output result = machine.call(verb, current.tag(), signal);
    if (result.status() == ALREADY_ENDED) {
      return false;
    }
    result.orThrow(id() + ": cannot send SIG" + signal);
    return true;
  }

  /** Costs no traffic. A lost connection is an error, never taken for the node's exit. */
  @Override
  public synchronized OptionalInt ownExit() throws IOException {
    Launch current = node;
    return current == null || !current.exit().isDone()
        ? OptionalInt.empty()
        : OptionalInt.of(machine.session().await(current.exit()));
  }

  /** A VM's node is only stopped, so that its peers hear no more of it than of a real power cut. */
  @Override
  public synchronized void halt() throws IOException {
    wasRunning = strike("signal", machine.hasPowerSwitch() ? "STOP" : "KILL");
    node = null;
  }

  @Override
  public boolean powerOff() throws IOException {
    noticeDiskUse(); // The cut may undo all that the node has written.
    return machine.powerOff() && wasRunning;
  }

  @Override
  public void powerOn() throws IOException {
    machine.powerOn();
  }

  @Override
  public void stallDisk() throws IOException {
    machine.require("disk_stall");
  }

  @Override
  public void fillDisk() throws IOException {
    machine.require("disk_fill");
  }

  @Override
  public void healDisk() throws IOException {
    machine.require("disk_heal");
  }

  @Override
  public void expectDataIn(String folder) {
    dataFolder = folder;
  }

  @Override
  public boolean ignoresDisk() throws IOException {
    noticeDiskUse();
    return machine.hasDisk() && !usesDisk;
  }

  private void noticeDiskUse() throws IOException {
    if (machine.hasDisk() && !usesDisk) {
      usesDisk = !machine.require("disk_used", dataFolder).isEmpty();
    }
  }

  /** The node's TCP connections, each as its own end and the far one, in hexadecimal. */
  List<List<String>> connections() throws IOException {
    Launch current = node;
    return current == null
        ? List.of()
        : machine
            .require("connections", current.tag())
            .lines()
            .map(line -> List.of(line.split(" ", -1)))
            .filter(ends -> ends.size() == 2)
            .toList();
  }

  @Override
  public void wipe() throws IOException {
    machine.require("wipe");
    unsynced.set(true);
  }

  @Override
  public String logTail() throws IOException {
    machine.require("run", "true"); // After a round trip, what the node has written is here.
    return machine.session().logTail();
  }
}
