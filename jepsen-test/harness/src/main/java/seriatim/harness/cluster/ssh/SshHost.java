package seriatim.harness.cluster.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import seriatim.harness.cluster.Host;
import seriatim.harness.util.Shell;

/** A node as a process group of the SSH user, on a machine that passed the preflight. */
class SshHost implements Host {
  private record Launch(String tag, CompletableFuture<Integer> exit) {}

  private static final int KILLED = 128 + 9;
  private static final int ALREADY_ENDED = 3;

  private final Machine machine;
  private final Layout layout;
  private final String java;
  private final AtomicInteger tags = new AtomicInteger();

  /** The latest process, unless the harness has ended it. */
  private volatile @Nullable Launch node;

  SshHost(Machine machine, Layout layout, String java) {
    this.machine = machine;
    this.layout = layout;
    this.java = java;
  }

  @Override
  public String id() {
    return machine.id();
  }

  @Override
  public InetSocketAddress clientAddress() {
    return layout.client(id());
  }

  @Override
  public InetSocketAddress peerAddress(String member, String port) {
    return layout.peer(member, port);
  }

  @Override
  public String java() {
    return java;
  }

  @Override
  public void upload(Path file, String name) throws IOException {
    try (InputStream content = Files.newInputStream(file)) {
      put(content, name);
    }
    if (Files.isExecutable(file)) {
      run(List.of("chmod", "u+x", "./" + name));
    }
  }

  @Override
  public void write(String name, String text) throws IOException {
    put(new ByteArrayInputStream(text.getBytes(UTF_8)), name);
  }

  private void put(InputStream content, String name) throws IOException {
    Path path = Path.of(name).normalize();
    if (path.isAbsolute() || path.startsWith("..")) {
      throw new IOException(id() + ": " + name + " is outside the node's folder");
    }
    machine.session().upload(content, path.toString());
    changed();
  }

  @Override
  public void run(List<String> command) throws IOException {
    int status = machine.await(launch(command).exit());
    changed();
    if (status != 0) {
      throw new IOException(
          id() + ": `" + Shell.join(command) + "` exited with " + status + ":\n" + logTail());
    }
  }

  /** Called when set-up has changed the node's folder. */
  void changed() {}

  @Override
  public void start(List<String> command) throws IOException {
    node = launch(command);
  }

  private Launch launch(List<String> command) throws IOException {
    String tag = Integer.toString(tags.incrementAndGet());
    return new Launch(tag, machine.session().spawn(tag, command));
  }

  @Override
  public synchronized boolean kill() throws IOException {
    Launch current = node;
    if (current == null) {
      return false;
    }
    boolean struck = signal("KILL");
    if (machine.await(current.exit()) != KILLED || !struck) {
      return false;
    }
    forgetProcess();
    return true;
  }

  void forgetProcess() {
    node = null;
  }

  @Override
  public boolean pause() throws IOException {
    return signal("STOP");
  }

  @Override
  public void resume() throws IOException {
    signal("CONT");
  }

  private boolean signal(String name) throws IOException {
    Launch current = node;
    if (current == null) {
      return false;
    }
    Output result = machine.call("signal", current.tag(), name);
    if (result.status() == ALREADY_ENDED) {
      return false;
    }
    result.orThrow(id() + ": cannot send SIG" + name);
    return true;
  }

  /** Costs no traffic. A lost connection is an error, never taken for the node's exit. */
  @Override
  public synchronized OptionalInt ownExit() throws IOException {
    Launch current = node;
    return current == null || !current.exit().isDone()
        ? OptionalInt.empty()
        : OptionalInt.of(machine.await(current.exit()));
  }

  @Override
  public void wipe() throws IOException {
    machine.require("wipe");
    changed();
  }

  @Override
  public String logTail() throws IOException {
    machine.require("run", "true"); // After a round trip, what the node has written is here.
    return machine.logTail();
  }
}
