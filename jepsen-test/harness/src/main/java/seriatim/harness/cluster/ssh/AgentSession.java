package seriatim.harness.cluster.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import seriatim.harness.util.Parallel;
import seriatim.harness.util.Shell;

/**
 * One SSH connection, with {@code agent.sh} at its far end. Thread-safe.
 *
 * <p>The remote command lines are constants: every value travels on standard input. The agent
 * reports exits as they happen, and its standard error goes straight to the node's log, which so
 * survives a power cut. When this JVM dies, the agent's input ends and it cleans the host.
 */
final class AgentSession {
  /**
   * A terminal's Ctrl-C reaches every child. The master leaves ignored signals ignored, and so is
   * still there for the clean-up. The socket's folder goes even if this JVM was killed.
   */
  private static final String SHIELD =
      """
      trap '' HUP INT TERM
      sockets=$1
      shift
      exec 3>&2 2>/dev/null
      (exec "$@" 2>&3 3>&-)
      rm -rf "$sockets"
      """;

  private static final String AGENT = "IFS= read -r -d \"\" agent && eval \"$agent\"";
  private static final String RECEIVER =
      "IFS= read -r -d \"\" f && cd /var/lib/seriatim/work && umask 077 && mkdir -p \"${f%/*}\""
          + " && rm -f \"$f\" && cat >\"$f\"";
  private static final Pattern REPORT =
      Pattern.compile("@seriatim (?:done ([0-9]+)|exited ([0-9]+) ([0-9]+)|closing)");

  private final SshTarget target;
  private final SshOptions options;
  private final Path sshLog;
  private final String socket;
  private final Process master;
  private final Queue<CompletableFuture<Output>> replies = new ConcurrentLinkedQueue<>();
  private final Map<String, CompletableFuture<Integer>> exits = new ConcurrentHashMap<>();
  private final CompletableFuture<Output> greeting = new CompletableFuture<>();
  private volatile boolean lost;

  /** Starts to connect. What {@code ssh} itself says goes to {@code ssh.log} beside the log. */
  AgentSession(SshTarget target, SshOptions options, Path nodeLog) throws IOException {
    this.target = target;
    this.options = options;
    this.sshLog = nodeLog.resolveSibling("ssh.log");
    Files.write(sshLog, new byte[0]);
    // Not java.io.tmpdir, which may be too long for a socket's path.
    Path sockets = Files.createTempDirectory(Path.of("/tmp"), "seriatim-ssh-");
    socket = SshOptions.path("ControlPath", sockets.resolve("master"));
    List<String> command = new ArrayList<>(List.of("sh", "-c", SHIELD, "sh", sockets.toString()));
    command.addAll(
        options.command(target, "-o", "ControlMaster=yes", "-o", socket, "-E", sshLog.toString()));
    command.add(bash(AGENT) + " seriatim-agent " + 8 * options.heartbeatSeconds());
    replies.add(greeting);
    master =
        new ProcessBuilder(command)
            .redirectError(ProcessBuilder.Redirect.appendTo(nodeLog.toFile()))
            .start();
  }

  /** Returns whether the agent answered. If it did not, {@link #complaint} says why. */
  boolean open() throws IOException {
    Parallel.daemons("ssh-reader").newThread(this::listen).start();
    try (InputStream agent = AgentSession.class.getResourceAsStream("agent.sh")) {
      send(new String(Objects.requireNonNull(agent).readAllBytes(), UTF_8) + '\0');
    }
    Output.await(greeting.handle((reply, failure) -> true), options.timeout(), target.label());
    Parallel.daemons("ssh-heartbeat").newThread(this::beat).start();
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
    return Output.await(reply, options.timeout(), target.label());
  }

  /** Starts a process in the node's folder. The result is its exit status. */
  CompletableFuture<Integer> spawn(String tag, List<String> command) throws IOException {
    CompletableFuture<Integer> exit = new CompletableFuture<>();
    exits.put(tag, exit);
    List<String> words = new ArrayList<>(List.of("spawn", tag));
    words.addAll(command);
    call(words).orThrow(target.label() + ": cannot start " + command.get(0));
    return exit;
  }

  /** Copies bytes into the node's folder, over a second channel of the same connection. */
  void upload(InputStream content, String name) throws IOException {
    requireAlive();
    List<String> command = options.command(target, "-o", "ControlMaster=no", "-o", socket);
    command.add(bash(RECEIVER));
    InputStream header = new ByteArrayInputStream(("./" + name + '\0').getBytes(UTF_8));
    Output.of(
            new ProcessBuilder(command),
            new SequenceInputStream(header, content),
            options.timeout())
        .orThrow(target.label() + ": cannot write " + name);
  }

  void requireAlive() throws IOException {
    if (lost) {
      throw loss();
    }
  }

  /** What {@code ssh} has said went wrong, if anything. */
  String complaint() {
    try {
      return new String(Files.readAllBytes(sshLog), UTF_8).strip();
    } catch (IOException gone) {
      return "";
    }
  }

  /** Ends the agent's input, and gives the rest of the log a moment to arrive. */
  void close() throws IOException {
    try {
      master.getOutputStream().close();
      master.waitFor(options.heartbeatSeconds(), TimeUnit.SECONDS);
    } catch (IOException alreadyGone) {
      // Then there is nothing to wait for.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    abandon();
  }

  /** Drops the connection with no word to the host. */
  void abandon() throws IOException {
    lost = true;
    // The shell may be just about to start ssh. It ends by itself once ssh has.
    while (master.isAlive()) {
      master
          .descendants()
          .filter(child -> !child.info().command().orElse("").endsWith("/rm"))
          .forEach(ProcessHandle::destroyForcibly);
      master.onExit().completeOnTimeout(master, 1, TimeUnit.SECONDS).join();
    }
    if (complaint().isEmpty()) {
      Files.deleteIfExists(sshLog);
    }
  }

  private static String bash(String script) {
    return "exec bash -c " + Shell.quote(script);
  }

  private synchronized void send(String text) {
    try {
      OutputStream input = master.getOutputStream();
      input.write(text.getBytes(UTF_8));
      input.flush();
    } catch (IOException ended) {
      // The reader is about to see the end too, and fails whoever waits.
    }
  }

  private void beat() {
    try {
      while (!master.waitFor(options.heartbeatSeconds(), TimeUnit.SECONDS)) {
        send("0\0");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void listen() {
    try (BufferedReader lines = master.inputReader(UTF_8)) {
      StringBuilder text = new StringBuilder();
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        Matcher report = REPORT.matcher(line);
        if (!report.matches()) {
          text.append(line).append('\n');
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
    String cause = complaint();
    return new IOException(
        target.label()
            + ": the SSH session was lost. "
            + (cause.isEmpty()
                ? "The host went away, or heard nothing from here for twice --ssh-timeout."
                : cause));
  }
}
