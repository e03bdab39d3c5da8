package seriatim.harness.folder;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.UsageException;
import seriatim.harness.store.Json;
import seriatim.harness.util.Quotes;

/**
 * A session that is a process of the user's, which answers lines of JSON. It starts with the first
 * operation. Whatever the process does wrong makes that operation unknown, and so ends the session.
 */
final class LineClient implements Client.WithCas {
  interface Starter {
    ClientProcess start() throws IOException;
  }

  /** How many time-outs a process may take to start and read its first line. */
  private static final int START_TIMEOUTS = 5;

  /** How soon after the end of its input a reply must come to have been held back until then. */
  private static final Duration FLUSH_WAIT = Duration.ofSeconds(1);

  private final Starter starter;
  private final Map<String, InetAddress> addresses;
  private final Duration timeout;
  private final boolean trial;
  private @Nullable ClientProcess process;

  /** In a {@code trial}, a breach of the contract is a {@link UsageException}. */
  LineClient(Starter starter, Map<String, InetAddress> addresses, Duration timeout, boolean trial) {
    this.starter = starter;
    this.addresses = addresses;
    this.timeout = timeout;
    this.trial = trial;
  }

  @Override
  public Completion read(String node, String key) {
    return perform("read", node, key, null);
  }

  @Override
  public Completion write(String node, String key, String value) {
    return perform("write", node, key, value);
  }

  @Override
  public Completion cas(String node, String key, String expected, String value) {
    return perform("cas", node, key, List.of(expected, value));
  }

  @Override
  public void close() {
    if (process != null) {
      process.close();
      process = null;
    }
  }

  private Completion perform(String f, String node, String key, @Nullable Object value) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("f", f);
    fields.put("node", node);
    fields.put("address", Objects.requireNonNull(addresses.get(node)).getHostAddress());
    fields.put("key", key);
    if (value != null) {
      fields.put("value", value);
    }
    String request = Json.line(fields);
    try {
      return interpret(f, request, ask(request, Duration.ZERO));
    } catch (Replies.Breach breach) {
      if (trial) {
        throw new UsageException(
            breach.getMessage() + "\n" + breach.cure + " It was sent: " + request);
      }
      return Completion.info(String.valueOf(breach.getMessage()));
    } catch (IOException e) {
      return Completion.info("cannot start the client: " + e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Completion.info("interrupted");
    }
  }

  /**
   * Waits a little longer than the time-out, so that a client that keeps to it can answer. A new
   * process still has libraries to load and connections to make.
   */
  private ClientProcess.Heard ask(String request, Duration extra)
      throws IOException, InterruptedException {
    ClientProcess known = process;
    ClientProcess asked = known != null ? known : starter.start();
    process = asked;
    asked.send(request);
    if (known == null) {
      asked.awaitIntake(timeout.multipliedBy(START_TIMEOUTS));
    }
    return asked.listen(timeout.plus(known == null ? timeout : timeout.dividedBy(4)).plus(extra));
  }

  private Completion interpret(String f, String request, ClientProcess.Heard heard)
      throws Replies.Breach, IOException, InterruptedException {
    if (heard instanceof ClientProcess.Line line) {
      return Replies.parse(f, line.text());
    }
    if (heard instanceof ClientProcess.Flood flood) {
      throw Replies.flood(flood.text());
    }
    if (heard instanceof ClientProcess.Exit exit) {
      String last = exit.errors().strip().lines().reduce("", (earlier, later) -> later);
      String how =
          "the client exited with status "
              + exit.status()
              + (last.isEmpty() ? "" : ": " + Quotes.brief(last));
      if (exit.status() == 126 || exit.status() == 127) {
        throw new Replies.Breach(
            how,
            "A command was not found, or is not executable: install it, correct its name, or chmod +x it.");
      }
      return Completion.info(how);
    }
    if (heard instanceof ClientProcess.Silence silence && !silence.begun().isEmpty()) {
      throw new Replies.Breach(
          "the client did not finish its line: " + Quotes.brief(silence.begun()),
          "It must end each reply with a newline, and then flush.");
    }
    if (trial && holdsRepliesBack(request)) {
      throw new Replies.Breach(
          "the client does not flush: its reply came only when its input had ended.",
          "It must read one line at a time, and flush standard output after each reply, as print(reply, flush=True) does in Python.");
    }
    return Completion.info(Completion.TIMEOUT);
  }

  /** A reply that was merely late comes in time when a second process is given longer. */
  private boolean holdsRepliesBack(String request) throws IOException, InterruptedException {
    return repliesAtTheEnd()
        && ask(request, FLUSH_WAIT.multipliedBy(2)) instanceof ClientProcess.Silence
        && repliesAtTheEnd();
  }

  private boolean repliesAtTheEnd() throws IOException, InterruptedException {
    try (ClientProcess silent = Objects.requireNonNull(process)) {
      process = null;
      silent.endInput();
      return silent.listen(FLUSH_WAIT) instanceof ClientProcess.Line;
    }
  }
}
