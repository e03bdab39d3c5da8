package seriatim.harness.cluster.agent;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import seriatim.harness.fault.FaultKind;

/**
 * A run's hold on one machine: the connection, the lock, the disk and the network fault in force.
 * All come back after a power cut. Thread-safe.
 */
public final class Machine {
  private static final int BUSY = 75;
  private static final SecureRandom TAGS = new SecureRandom();
  private static final long TAG_MIN = 100_000_000_000_000L;
  private static final int BOOT_POLL_MS = 1000;
  private static final Pattern PACKETS = Pattern.compile("(?<=packets )[0-9]+|[0-9]+(?= pkt)");

  private final String id;
  private final AgentTransport transport;
  private final Path log;
  private final String owner;
  private final Optional<PowerSwitch> power;
  private volatile @Nullable AgentSession session;
  private List<String> fault = List.of();
  private long packetsBeforeBoot;
  private boolean claimed;
  private boolean mayLeave;
  private volatile boolean hasDisk;
  private boolean off;
  private boolean closed;

  /**
   * Touches nothing yet.
   *
   * @param owner names this run, and no other, to whoever finds the machine locked
   */
  public Machine(
      String id, AgentTransport transport, Path log, String owner, Optional<PowerSwitch> power) {
    this.id = id;
    this.transport = transport;
    this.log = log;
    this.owner = owner;
    this.power = power;
  }

  public String id() {
    return id;
  }

  public String label() {
    return transport.label();
  }

  public boolean hasPowerSwitch() {
    return power.isPresent();
  }

  /** Returns what went wrong, if anything. */
  public synchronized Optional<NoAgent> connect() throws IOException {
    if (closed) {
      throw new IOException(id() + " is torn down");
    }
    disconnect();
    Files.createDirectories(log.getParent());
    AgentSession opening = new AgentSession(transport, log);
    session = opening;
    Optional<NoAgent> failure = opening.open();
    if (failure.isPresent()) {
      disconnect();
    }
    return failure;
  }

  /** Takes the lock, or returns who holds it. A run that was just killed gets time to let go. */
  public Optional<String> lock() throws IOException {
    Output result = call("lock", Long.toString(Math.max(1, transport.timeout().toSeconds() / 12)));
    if (result.status() == BUSY) {
      return Optional.of(result.text());
    }
    result.orThrow(label() + ": cannot take the lock");
    return Optional.empty();
  }

  /** Once locked: removes what an earlier run left, and makes the node's folder. */
  public synchronized void claim() throws IOException {
    claimed = true;
    require("claim", owner);
  }

  /** Once claimed: moves the empty folder to a file system of its own, if these faults need one. */
  public void prepareDisk(Set<FaultKind> faults) throws IOException {
    if (faults.stream().map(FaultKind::family).anyMatch(this::needsDisk)) {
      boolean stalls =
          faults.contains(FaultKind.DISK_STALL) || faults.contains(FaultKind.DISK_STALL_CUT);
      require("disk_make", stalls ? "stallable" : "plain");
      hasDisk = true;
    }
  }

  boolean needsDisk(FaultKind.Family family) {
    return family.needsDisk() && !(family == FaultKind.Family.POWER && hasPowerSwitch());
  }

  boolean hasDisk() {
    return hasDisk;
  }

  /** The process that leads to the agent. On this machine, it is the agent. */
  public long pid() throws IOException {
    return session().pid();
  }

  AgentSession session() throws IOException {
    AgentSession current = session;
    if (current == null) {
      throw new IOException(id() + " is not connected");
    }
    return current;
  }

  /**
   * Starts a process tree in the machine's folder. With {@code isNode}, it ends when its first
   * process does.
   */
  public Launch launch(List<String> command, boolean isNode) throws IOException {
    String tag = Long.toString(TAGS.nextLong(TAG_MIN, 10 * TAG_MIN));
    return new Launch(tag, session().spawn(tag, isNode, command));
  }

  public Output call(String... words) throws IOException {
    return session().call(List.of(words));
  }

  /** As {@link #call}, but only success returns. */
  public String require(String... words) throws IOException {
    return require(List.of(words));
  }

  public String require(List<String> words) throws IOException {
    return session().call(words).orThrow(label() + ": " + String.join(" ", words));
  }

  /** Applies a network fault by this request, now and after each boot, until it is healed. */
  synchronized void impair(List<String> request) throws IOException {
    fault = request;
    if (!off) {
      require(request);
    }
  }

  /** Returns how many packets the fault struck here. */
  synchronized long heal() throws IOException {
    long packets = packetsBeforeBoot + (off || fault.isEmpty() ? 0 : packets(require("heal")));
    fault = List.of();
    packetsBeforeBoot = 0;
    return packets;
  }

  /** The request's output, or nothing while the power is off. */
  synchronized String requireIfOn(List<String> request) throws IOException {
    return off ? "" : require(request);
  }

  /** Adds up the counters in listings by nft and tc. */
  static long packets(String listing) {
    return PACKETS.matcher(listing).results().mapToLong(n -> Long.parseLong(n.group())).sum();
  }

  /** Cuts a VM's power, or else that of the node's disk. Returns whether it was seen to go. */
  synchronized boolean powerOff() throws IOException {
    if (power.isEmpty()) {
      require("disk_cut");
      return true;
    }
    if (!off && !fault.isEmpty()) {
      packetsBeforeBoot += packets(require("counters"));
    }
    off = true;
    try {
      return power.orElseThrow().off();
    } finally {
      disconnect(); // Not sooner: the agent would take that as the end of the run.
    }
  }

  synchronized void powerOn() throws IOException {
    if (power.isPresent() && !boot()) {
      throw new IOException(
          label() + " came back without this run's folder. Did another run take it?");
    }
    if (hasDisk) {
      require("disk_mount");
    }
    if (power.isPresent() && !fault.isEmpty()) {
      require(fault);
    }
  }

  /** Returns whether the machine is still this run's. */
  private boolean boot() throws IOException {
    power.orElseThrow().on();
    long deadline = System.nanoTime() + transport.timeout().toNanos();
    for (Optional<NoAgent> failure = connect(); failure.isPresent(); failure = connect()) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException(
            label() + " did not boot within --ssh-timeout: " + failure.get().lastLine());
      }
      try {
        Thread.sleep(BOOT_POLL_MS);
      } catch (InterruptedException e) {
        throw new InterruptedIOException("interrupted");
      }
    }
    boolean ours = lock().isEmpty() && call("adopt", owner).ok();
    off = false;
    return ours;
  }

  /** Once claimed: sees that a node could do without the connection, as {@link #leave} needs. */
  public synchronized void prepareToLeave() throws IOException {
    require("keep_output");
    mayLeave = true;
  }

  /** Lets go of the machine and leaves its node running, if it was prepared for that. */
  synchronized boolean leave() throws IOException {
    if (mayLeave) {
      require("leave");
      closed = true;
      disconnect();
    }
    return mayLeave;
  }

  /** Leaves the machine running, and with nothing of this run on it. */
  synchronized void close() throws IOException {
    try {
      if (off) {
        boot();
      }
      if (claimed && !closed) {
        call("release").orThrow(label() + ": the clean-up failed; the next run will retry");
      }
    } finally {
      closed = true;
      AgentSession last = session;
      session = null;
      if (last != null) {
        last.close();
      }
    }
  }

  private void disconnect() throws IOException {
    AgentSession current = session;
    session = null;
    if (current != null) {
      current.abandon();
    }
  }
}
