package seriatim.systems.scabd.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;
import java.util.function.Consumer;
import seriatim.harness.api.Completion;
import seriatim.harness.workload.Ledger;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Outcome;
import seriatim.node.session.Session;
import seriatim.systems.scabd.ScAbdSystem;

/** One process of a simulated history: a session of the node's real client logic. */
final class SimProcess {
  private final SimCluster cluster;
  private final Ledger ledger;
  private final Session session;

  /** With {@code follows}, it starts from the token of all that the ledger has seen. */
  SimProcess(SimCluster cluster, Ledger ledger, boolean follows) {
    this.cluster = cluster;
    this.ledger = ledger;
    this.session = cluster.session(follows ? ledger.token() : 0);
  }

  /** Runs and records one operation. */
  void perform(ReplayEvent.Call call, Consumer<Completion> done) {
    String value = call.isWrite() ? ledger.nextValue() : null;
    cluster.history.invoke(call.process(), call.node(), call.key(), value);
    cluster.trace.add(
        call.node(),
        () ->
            "process "
                + call.process()
                + (value == null
                    ? " reads " + call.key()
                    : " writes " + call.key() + " = " + value));
    session.failover(call.failover());
    session.useNode(cluster.scenario.members().indexOf(call.node()));
    session.submit(
        Key.of(call.key()),
        value == null ? null : value.getBytes(UTF_8),
        outcome -> {
          Completion completion = completionOf(outcome, call.isWrite());
          String node = lastNode();
          cluster.history.complete(call.process(), node, call.key(), value, completion);
          cluster.trace.add(
              node, () -> "process " + call.process() + " is told " + describe(completion, call));
          ledger.record(call.key(), value, completion);
          done.accept(completion);
        });
  }

  /** The node that the latest operation ended on. */
  String lastNode() {
    return cluster.name(session.lastNode());
  }

  private static Completion completionOf(Outcome outcome, boolean isWrite) {
    if (!outcome.isOk()) {
      return ScAbdSystem.failure(outcome.status() == Outcome.Status.UNKNOWN, outcome.reason());
    }
    byte[] value = outcome.value();
    Completion ok =
        isWrite
            ? Completion.written()
            : Completion.read(value == null ? null : new String(value, UTF_8));
    return ok.at(outcome.began(), outcome.ended());
  }

  private static String describe(Completion completion, ReplayEvent.Call call) {
    return switch (completion.type()) {
      case OK ->
          call.isWrite()
              ? "ok"
              : call.key() + " = " + Objects.requireNonNullElse(completion.value(), "nil");
      case FAIL -> "failed: " + completion.error();
      case INFO -> "unknown: " + completion.error();
    };
  }
}
