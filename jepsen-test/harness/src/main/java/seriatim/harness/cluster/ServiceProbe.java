package seriatim.harness.cluster;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;

/** Asks a node for work on a register that no workload uses. The history holds none of it. */
final class ServiceProbe {
  private static final String REGISTER = "probe";

  private final Supplier<Client> sessions;
  private final Promises promises;
  private final AtomicLong values = new AtomicLong();

  ServiceProbe(Supplier<Client> sessions, Promises promises) {
    this.sessions = sessions;
    this.promises = promises;
  }

  /** Tries a read, and with {@code writing} also a write if this node takes any. */
  Optional<Nodes.Refusal> attempt(String node, boolean writing) {
    String f = "read";
    Completion last;
    try (Client client = sessions.get()) {
      last = client.read(node, REGISTER);
      if (last.isOk() && writing && promises.singleWriter().orElse(node).equals(node)) {
        f = "write";
        last = client.write(node, REGISTER, Long.toString(values.incrementAndGet()));
      }
    } catch (RuntimeException e) {
      last = Completion.info(e.toString());
    }
    return last.isOk()
        ? Optional.empty()
        : Optional.of(new Nodes.Refusal(f, String.valueOf(last.error())));
  }
}
