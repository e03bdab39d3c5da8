package seriatim.harness.cluster;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.api.UsageException;

/**
 * Asks nodes for work on registers that no workload uses. The history holds none of it. It keeps
 * its session until that is lost, since a session may cost a process. For one thread at a time.
 */
final class ServiceProbe implements AutoCloseable {
  static final String REGISTER = "probe";

  private static final AtomicLong VALUES = new AtomicLong();

  private final Supplier<Client> sessions;
  private final Promises promises;
  private @Nullable Client client;

  ServiceProbe(Supplier<Client> sessions, Promises promises) {
    this.sessions = sessions;
    this.promises = promises;
  }

  /** A value that no probe has written. */
  static String nextValue() {
    return Long.toString(VALUES.incrementAndGet());
  }

  /** Tries a read, and with {@code writing} also a write if this node takes any. */
  Optional<Nodes.Refusal> attempt(String node, boolean writing) {
    String f = "read";
    Completion last = call(session -> session.read(node, REGISTER));
    if (last.isOk() && writing && promises.singleWriter().orElse(node).equals(node)) {
      f = "write";
      last = call(session -> session.write(node, REGISTER, nextValue()));
    }
    return last.isOk()
        ? Optional.empty()
        : Optional.of(new Nodes.Refusal(f, String.valueOf(last.error())));
  }

  /** Of the client's exceptions, only a {@link UsageException} gets through. */
  Completion call(Function<Client, Completion> operation) {
    Completion completion;
    try {
      if (client == null) {
        client = sessions.get();
      }
      completion = operation.apply(client);
    } catch (UsageException e) {
      throw e;
    } catch (RuntimeException e) {
      completion = Completion.info(e.toString());
    }
    if (completion.type() == Completion.Type.INFO) {
      close();
    }
    return completion;
  }

  @Override
  public void close() {
    Client last = client;
    client = null;
    if (last != null) {
      last.close();
    }
  }
}
