package seriatim.harness.cluster.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import seriatim.harness.util.Parallel;

/**
 * One line to a machine, with {@code agent.sh} at its far end. Thread-safe.
 *
 * <p>The command lines are constants: every value travels on standard input. The agent reports
 * exits as they happen, and its standard error goes straight to the node's log, which so survives a
 * power cut. When this JVM dies, the agent's input ends and it cleans the machine.
 */
final class AgentSession {
  private static final List<String> SCRIPTS =
      List.of("processes.sh", "network.sh", "disk.sh", "agent.sh");
  private static final String AGENT = "IFS= read -r -d \"\" agent && eval \"$agent\"";
  private static final String RECEIVER =
      "for v in d f m; do IFS= read -r -d \"\" $v || exit; done; cd \"$d\" && umask 077"
          + " && mkdir -p \"${f%/*}\" && rm -f \"$f\" && cat >\"$f\" && chmod \"$m\" \"$f\"";
  private static final Pattern REPORT =
      Pattern.compile("@seriatim (?:done ([0-9]+)|exited ([0-9]+) ([0-9]+)|closing)");

  private final Transport transport;
  private final Transport.Line line;
  private final Queue<CompletableFuture<Output>> replies = new ConcurrentLinkedQueue<>();
  private final Map<String, CompletableFuture<Integer>> exits = new ConcurrentHashMap<>();
  private final CompletableFuture<Output> greeting = new CompletableFuture<>();
  private volatile boolean lost;

  /** Starts to connect. */
  AgentSession(Transport transport, Path nodeLog) throws IOException {
    this.transport = transport;
    replies.add(greeting);
    this.line = transport.open(AGENT, nodeLog);
  }

  /** Returns whether the agent answered. If it did not, {@link #complaint} says why. */
  boolean open() throws IOException {
    Parallel.daemons("agent-reader").newThread(this::listen).start();
    for (String name : SCRIPTS) {
      try (InputStream script = AgentSession.class.getResourceAsStream(name)) {
        send(new String(Objects.requireNonNull(script).readAllBytes(), UTF_8));
      }
    }
    send("\0");
    await(greeting.handle((reply, failure) -> true));
    Parallel.daemons("agent-heartbeat").newThread(this::beat).start();
    return !greeting.isCompletedExceptionally();
  }

  /** Has the agent run {@code do_VERB}, where the verb is the first word. */
  Output call(List<String> words) throws IOException {
    if (words.stream().anyMatch(word -> word.indexOf('\0') >= 0)) {
      throw new IOException("a command cannot hold a NUL character");
    }
    CompletableFuture<Output> reply = new CompletableFuture<>();
    synchronized (this) {
      replies.add(reply);
      requireAlive();
      send(words.size() + "\0" + String.join("\0", words) + '\0');
    }
    return await(reply);
  }

  <T> T await(Future<T> result) throws IOException {
    return Output.await(result, transport.timeout(), transport.label(), transport.adviceIfSlow());
  }

  /** Starts a process in the node's folder. The result is its exit status. */
  CompletableFuture<Integer> spawn(String tag, List<String> command) throws IOException {
    CompletableFuture<Integer> exit = new CompletableFuture<>();
    exits.put(tag, exit);
    List<String> words = new ArrayList<>(List.of("spawn", tag));
    words.addAll(command);
    call(words).orThrow(transport.label() + ": cannot start " + command.get(0));
    return exit;
  }

  /** Copies bytes into the node's folder, for only its user to read. */
  void upload(InputStream content, String name, boolean executable) throws IOException {
    requireAlive();
    String header = String.join("\0", line.folder(), "./" + name, executable ? "700" : "600", "");
    Output.of(
            new ProcessBuilder(line.beside(RECEIVER)),
            new SequenceInputStream(new ByteArrayInputStream(header.getBytes(UTF_8)), content),
            transport.timeout(),
            transport.adviceIfSlow())
        .orThrow(transport.label() + ": cannot write " + name);
  }

  /** The process that leads to the agent. On this machine, it is the agent. */
  long pid() {
    return line.process().pid();
  }

  private void requireAlive() throws IOException {
    if (lost) {
      throw loss();
    }
  }

  String complaint() {
    return line.complaint();
  }

  /** Ends the agent's input, and gives the rest of the log a moment to arrive. */
  void close() throws IOException {
    try {
      line.process().getOutputStream().close();
      awaitEnd();
    } catch (IOException alreadyGone) {
      // Then there is nothing to wait for.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    abandon();
  }

  /** Drops the connection with no word to the machine. */
  void abandon() throws IOException {
    lost = true;
    line.drop();
  }

  /** Waits for as long as lies between two heartbeats. */
  private boolean awaitEnd() throws InterruptedException {
    return line.process()
        .waitFor(Math.max(1, transport.timeout().toSeconds() / 4), TimeUnit.SECONDS);
  }

  private synchronized void send(String text) {
    try {
      OutputStream input = line.process().getOutputStream();
      input.write(text.getBytes(UTF_8));
      input.flush();
    } catch (IOException ended) {
      // The reader is about to see the end too, and fails whoever waits.
    }
  }

  private void beat() {
    try {
      while (!awaitEnd()) {
        send("0\0");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void listen() {
    try (BufferedReader lines = line.process().inputReader(UTF_8)) {
      StringBuilder text = new StringBuilder();
      for (String said = lines.readLine(); said != null; said = lines.readLine()) {
        Matcher report = REPORT.matcher(said);
        if (!report.matches()) {
          text.append(said).append('\n');
        } else if (report.group(1) != null) {
          Output reply = new Output(Integer.parseInt(report.group(1)), text.toString().strip());
          replies.remove().complete(reply);
          text.setLength(0);
        } else if (report.group(2) != null) {
          Objects.requireNonNull(exits.remove(report.group(2)))
              .complete(Integer.parseInt(report.group(3)));
        } else {
          break;
        }
      }
    } catch (IOException ended) {
      // The same as the end of the stream.
    } finally {
      lost = true;
      IOException loss = loss();
      replies.forEach(reply -> reply.completeExceptionally(loss));
      exits.values().forEach(exit -> exit.completeExceptionally(loss));
    }
  }

  private IOException loss() {
    return new IOException(transport.label() + ": " + line.loss());
  }
}
