package seriatim.harness.cluster.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
      List.of("processes.sh", "network.sh", "disk.sh", "survey.sh", "agent.sh");
  private static final String AGENT =
      "read -r _ && echo && echo @seriatim done 0 && IFS= read -r -d \"\" agent && eval \"$agent\"";

  /**
   * The first line of input, which {@link #AGENT} skips. If a login's start-up files have started
   * another shell, that runs this line instead, and never gets to see the scripts.
   */
  private static final String BAIT = "echo; echo @seriatim done 1; exit\n";

  private static final String RECEIVER =
      "for v in d f m; do IFS= read -r -d \"\" $v || exit; done; cd \"$d\" && umask 077"
          + " && mkdir -p \"${f%/*}\" && rm -f \"$f\" && cat >\"$f\" && chmod \"$m\" \"$f\"";
  private static final Pattern REPORT =
      Pattern.compile("@seriatim (?:done ([0-9]+)|exited ([0-9]+) ([0-9]+)|closing)");

  private static final int TAIL_BYTES = 2000;

  private final AgentTransport transport;
  private final Path log;
  private final AgentTransport.Line line;
  private final Queue<CompletableFuture<Output>> replies = new ConcurrentLinkedQueue<>();
  private final Map<String, CompletableFuture<Integer>> exits = new ConcurrentHashMap<>();
  private final CompletableFuture<Output> login = new CompletableFuture<>();
  private final CompletableFuture<Output> greeting = new CompletableFuture<>();
  private final Queue<String> unfinishedReply = new ConcurrentLinkedQueue<>();
  private volatile boolean lost;

  /** Starts to connect. */
  AgentSession(AgentTransport transport, Path nodeLog) throws IOException {
    this.transport = transport;
    this.log = nodeLog;
    replies.add(login);
    replies.add(greeting);
    this.line = transport.open(AGENT, nodeLog);
  }

  /** Starts the agent, or says why it did not start. */
  Optional<NoAgent> open() throws IOException {
    Parallel.daemons("agent-reader").newThread(this::listen).start();
    try {
      send(BAIT);
      if (!await(login).ok()) {
        return noAgent(NoAgent.Cause.OTHER_SHELL);
      }
      for (String name : SCRIPTS) {
        try (InputStream script = AgentSession.class.getResourceAsStream(name)) {
          send(new String(Objects.requireNonNull(script).readAllBytes(), UTF_8));
        }
      }
      send("\0");
      await(greeting);
    } catch (IOException e) {
      if (e.getCause() instanceof TimeoutException) {
        return noAgent(NoAgent.Cause.SILENT);
      }
      if (!lost || e instanceof InterruptedIOException) {
        throw e;
      }
      await(line.process().onExit());
      return noAgent(NoAgent.Cause.ENDED);
    }
    Parallel.daemons("agent-heartbeat").newThread(this::beat).start();
    return Optional.empty();
  }

  private Optional<NoAgent> noAgent(NoAgent.Cause cause) throws IOException {
    Process process = line.process();
    String said =
        Stream.of(String.join("\n", unfinishedReply), logTail(), line.complaint())
            .filter(text -> !text.isBlank())
            .map(String::strip)
            .collect(Collectors.joining("\n"));
    return Optional.of(new NoAgent(cause, process.isAlive() ? -1 : process.exitValue(), said));
  }

  /** The end of the node's log. */
  String logTail() throws IOException {
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(Math.max(0, Files.size(log) - TAIL_BYTES));
      return new String(in.readNBytes(TAIL_BYTES), UTF_8).strip();
    }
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
  CompletableFuture<Integer> spawn(String tag, boolean isNode, List<String> command)
      throws IOException {
    CompletableFuture<Integer> exit = new CompletableFuture<>();
    exits.put(tag, exit);
    List<String> words = new ArrayList<>(List.of("spawn", tag, isNode ? "node" : "set-up"));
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
      for (String said = lines.readLine(); said != null; said = lines.readLine()) {
        Matcher report = REPORT.matcher(said);
        if (!report.matches()) {
          unfinishedReply.add(said);
        } else if (report.group(1) != null) {
          Output reply =
              new Output(
                  Integer.parseInt(report.group(1)), String.join("\n", unfinishedReply).strip());
          replies.remove().complete(reply);
          unfinishedReply.clear();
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
