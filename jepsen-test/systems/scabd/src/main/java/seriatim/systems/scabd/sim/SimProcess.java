package seriatim.systems.scabd.sim;

import java.util.Objects;
import java.util.function.Consumer;
import seriatim.harness.api.Completion;
import seriatim.harness.workload.Ledger;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Outcome;
import seriatim.node.session.Session;
import seriatim.node.session.Token;
import seriatim.systems.scabd.Onlooker;
import seriatim.systems.scabd.Rare;
import seriatim.systems.scabd.ScAbdSystem;

/** One process of a simulated history: a session of the node's real client logic. */
final class SimProcess {
  /** Well within the lead that a node allows a token. */
  private static final long LEAP_MAX = 1L << 23;

  private final SimCluster cluster;
  private final Ledger ledger;
  private final Token token;
  private final Session session;

  /** With {@code follows}, it starts from the token of all that the ledger has seen. */
  SimProcess(SimCluster cluster, Ledger ledger, boolean follows) {
    this.cluster = cluster;
    this.ledger = ledger;
    this.token = cluster.token();
    this.session = cluster.session(token);
    token.advance(follows ? ledger.token() : 0);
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
    Onlooker.Begun begun = cluster.onlooker.begin(call.key(), value);
    session.failover(call.failover());
    session.useNode(cluster.scenario.members().indexOf(call.node()));
    session.submit(
        new Key(cluster.payloads.key(call.key())),
        value == null ? null : cluster.payloads.value(call.key(), value),
        outcome -> {
          Completion completion = completionOf(outcome, call);
          String node = lastNode();
          cluster.onlooker.end(begun, completion);
          if (outcome.isOk()) {
            cluster.sightings.sawIf(!node.equals(call.node()), Rare.FAILOVER);
            leapPerhaps(outcome.ended());
          }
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

  /** A client may bring a token from elsewhere, well ahead of what it has seen here. */
  private void leapPerhaps(long ended) {
    KeyedRandom chance = cluster.chance.of(ended);
    if (chance.fraction() < cluster.scenario.clocks().leaps()) {
      token.advance(ended + (long) (LEAP_MAX * chance.of(1).fraction()));
    }
  }

  private Completion completionOf(Outcome outcome, ReplayEvent.Call call) {
    if (!outcome.isOk()) {
      return ScAbdSystem.failure(outcome.status() == Outcome.Status.UNKNOWN, outcome.reason());
    }
    Completion ok =
        call.isWrite()
            ? Completion.written()
            : Completion.read(cluster.payloads.nameOfValue(call.key(), outcome.value()));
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
