package seriatim.node.engine;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Network;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Protocol;
import seriatim.node.protocol.Request;
import seriatim.node.protocol.Settings;
import seriatim.node.storage.Commit;
import seriatim.node.storage.Identity;
import seriatim.node.storage.Store;

/**
 * A whole node short of its threads and sockets.
 *
 * <p>Its host calls it from one thread: any number of inputs, then {@link #flush}. Only {@code
 * flush} calls out. The host writes each {@link Commit} that it is given, on any thread, and then
 * calls {@link #committed}; if the write fails, it stops the node instead.
 */
public final class Engine {
  /** How long the log must be quiet before its tail is sealed. */
  private static final long SEAL_AFTER_MS = 500;

  private final Store store;
  private final Protocol protocol;
  private final Consumer<Commit> disk;
  private final long retryMs;
  private long nowMs;
  private long lastCommitMs;
  private long retryAtMs = Long.MIN_VALUE;

  /**
   * Starts a run on a store that has just been opened.
   *
   * @param disk takes each commit; it is given no other until that one is {@link #committed}
   */
  public Engine(
      Store store, Settings settings, Parts parts, Network network, Consumer<Commit> disk) {
    Identity identity = store.identity();
    this.store = store;
    this.disk = disk;
    this.retryMs = settings.resendMs();
    this.protocol =
        new Protocol(
            identity.cluster(),
            identity.self(),
            settings,
            parts,
            store,
            store.recoveredCeiling(),
            network);
  }

  /** Starts an operation. {@code client} is called exactly once, from a later {@link #flush}. */
  public void submit(Request request, long nowMs, Consumer<Outcome> client) {
    protocol.submit(request, nowMs, client);
  }

  /** Handles a message from member number {@code from}. */
  public void receive(int from, Message message) {
    protocol.receive(from, message);
  }

  /** Takes note that a link to or from {@code peer} has come up. */
  public void linkUp(int peer) {
    protocol.linkUp(peer);
  }

  /** Takes in the replacements that {@code peer} knows of. Its messages carry them too. */
  public void learn(int peer, Epochs epochs) {
    protocol.learn(peer, epochs);
  }

  /** Takes note of whether {@code peer} runs a build that knows nothing of replacements. */
  public void met(int peer, boolean isOutdated) {
    protocol.met(peer, isOutdated);
  }

  /** Stops counting what a replacement has from {@code member}, and reports {@code reason}. */
  public void distrust(int member, String reason) {
    protocol.distrust(member, reason);
  }

  /** Returns why this node does not vote, such as how far its copy has come, or null if it does. */
  public @Nullable String abstention() {
    return protocol.abstention();
  }

  /** Returns why the host must stop this node for good, or null: its folder has been replaced. */
  public @Nullable String deposition() {
    return protocol.deposition();
  }

  /** Lets time pass. Call it every few tens of milliseconds, with times that never decrease. */
  public void tick(long nowMs) {
    this.nowMs = nowMs;
    protocol.tick(nowMs);
    if (nowMs - lastCommitMs >= SEAL_AFTER_MS) {
      store.seal();
    }
    if (nowMs >= retryAtMs) {
      retryAtMs = nowMs + retryMs;
      store.lookForRoom();
    }
  }

  /** Takes note that {@code commit} has been written. */
  public void committed(Commit commit) {
    lastCommitMs = commit.addedFrame() ? nowMs : lastCommitMs;
    store.committed(commit);
    protocol.synced();
  }

  /** Does a {@link #flush()} for a host that may have stalled since it last told the time. */
  public void flush(long nowMs) {
    protocol.setTime(nowMs);
    flush();
  }

  /** Sends messages, answers clients, and hands the disk its next commit. */
  public void flush() {
    protocol.flush();
    Commit commit = store.nextCommit();
    if (commit != null) {
      disk.accept(commit);
    }
  }

  /** Answers every client that still waits, with a bad outcome. It starts no commit. */
  public void giveUpAll(String reason) {
    protocol.giveUpAll(reason);
    protocol.flush();
  }

  /** Returns the node's names and counters, in a fixed order. */
  public Map<String, Object> report() {
    Identity identity = store.identity();
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("cluster", identity.cluster().name());
    report.put("id", identity.id());
    report.put("members", String.join(",", identity.cluster().members()));
    report.put("algorithm", identity.cluster().algorithm());
    protocol.report(report);
    store.report(report);
    return report;
  }
}
