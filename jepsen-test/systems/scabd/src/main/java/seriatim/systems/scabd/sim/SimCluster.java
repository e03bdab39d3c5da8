package seriatim.systems.scabd.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.Recorder;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Request;
import seriatim.node.session.Session;
import seriatim.node.session.Token;
import seriatim.systems.scabd.Onlooker;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.Rare;
import seriatim.systems.scabd.Sightings;
import seriatim.systems.scabd.bugs.Bug;

/** A simulated cluster, with the faults that can strike it and the way in for clients. */
final class SimCluster {
  final Scenario scenario;
  final EventQueue queue;
  final Recorder history;
  final Trace trace;
  final KeyedRandom chance;
  final SimNetwork network;
  final Sightings sightings = new Sightings();
  final Payloads payloads;
  final Onlooker onlooker;

  private final Optional<Bug> bug;
  private final List<SimMember> members = new ArrayList<>();
  private Scenario.Climate climate;
  private boolean foundWrong;

  SimCluster(
      Scenario scenario, Optional<Bug> bug, EventQueue queue, Recorder history, Trace trace) {
    this.scenario = scenario;
    this.bug = bug;
    this.queue = queue;
    this.history = history;
    this.trace = trace;
    this.chance = new KeyedRandom(0).of(scenario.seed());
    this.climate = scenario.climate();
    this.payloads = new Payloads(scenario.seed(), scenario.valueBytesMax());
    this.onlooker = new Onlooker(payloads, sightings);
    this.network =
        new SimNetwork(
            this, (from, to, message) -> members.get(to).reached(from).receive(from, message));
    for (int number = 0; number < scenario.members().size(); number++) {
      members.add(new SimMember(this, number));
    }
    members.forEach(member -> member.present().start());
  }

  String name(int node) {
    return scenario.members().get(node);
  }

  Scenario.Climate climate() {
    return climate;
  }

  String describe(Message message) {
    return Trace.describe(message, payloads);
  }

  /** Fails the run for something that a node did, and that its history alone would not show. */
  void wrong(String node, String what) {
    trace.add(node, () -> "is wrong: " + what);
    if (!foundWrong) {
      foundWrong = true;
      history.note(Recorder.NODE_WRONG, new TreeMap<>(Map.of("node", node, "error", what)));
    }
  }

  /** From now on no message is lost, repeated or held up, and no disk goes wrong. */
  void calmDown() {
    climate = climate.calm();
    members.forEach(SimMember::dismissEarlier);
  }

  /** Lets time pass until every replacement votes, and returns whether that came about. */
  boolean awaitCopies() {
    queue.passUntil(() -> whole().count() == members.size(), Scenario.PATIENCE);
    return whole().count() == members.size();
  }

  /** Fails the run unless every replacement soon votes. All must be calm. */
  void requireCopies() {
    awaitCopies();
    for (int number = 0; number < members.size(); number++) {
      if (!members.get(number).present().isWhole()) {
        wrong(name(number), "with all healed, it never finished its copy");
      }
    }
  }

  private Stream<SimMember> whole() {
    return members.stream().filter(member -> member.present().isWhole());
  }

  /** Replaces a member, unless the others would then not hold all the data. */
  private boolean replace(SimMember victim) {
    if (whole().filter(member -> !member.equals(victim)).count() <= members.size() / 2) {
      trace.add("", () -> "too few others have their data, so nothing is replaced");
      return false;
    }
    sightings.sawIf(whole().count() < members.size(), Rare.COPIES_OVERLAP);
    boolean first = !victim.wasReplaced();
    victim.replace();
    sightings.sawIf(first && members.stream().allMatch(SimMember::wasReplaced), Rare.ALL_REPLACED);
    return true;
  }

  Parts parts() {
    return bug.map(planted -> planted.parts(() -> queue.nowNanos() / 1000)).orElseGet(Parts::new);
  }

  /** How long a message or a sync takes. */
  long duration(long meanNanos, KeyedRandom chance) {
    boolean straggles = chance.of(6).fraction() < climate.straggle();
    return chance.around(meanNanos)
        + (straggles ? (long) (Scenario.OP_TIMEOUT.toNanos() * chance.of(7).fraction()) : 0);
  }

  /** Starts a fault, and returns how many processes it struck. */
  long apply(Fault fault) {
    trace.add("", () -> fault.describe(scenario.members()));
    if (fault.kind().isNetwork()) {
      network.apply(fault);
    }
    long struck = 0;
    for (SimMember member : victims(fault)) {
      SimNode node = member.present();
      if (fault.kind() != FaultKind.REPLACE) {
        member.dismissEarlier();
      }
      boolean hit =
          switch (fault.kind().family()) {
            case REPLACE -> replace(member);
            case PAUSE -> node.pause();
            case POWER -> node.powerOff();
            default -> node.kill();
          };
      struck += hit ? 1 : 0;
    }
    return struck;
  }

  /** Ends a fault, and returns how many messages it affected. */
  long undo(Fault fault) {
    trace.add("", () -> fault.kind().label() + " ends");
    victims(fault).stream()
        .map(SimMember::present)
        .forEach(fault.kind() == FaultKind.PAUSE ? SimNode::resume : SimNode::start);
    long affected = fault.kind().isNetwork() ? network.heal() : 0;
    for (SimMember member : members) {
      IntStream.range(0, members.size())
          .filter(peer -> !member.equals(members.get(peer)))
          .forEach(member.present()::linkUp);
    }
    return affected;
  }

  private List<SimMember> victims(Fault fault) {
    return fault.nodes().stream().map(id -> members.get(scenario.members().indexOf(id))).toList();
  }

  Token token() {
    return bug.map(Bug::token).orElseGet(Token::new);
  }

  /** Opens a client's session. */
  Session session(Token token) {
    return new Session(scenario.members(), this::call, token);
  }

  private void call(int to, Request request, Consumer<Outcome> done) {
    long wayNanos =
        chance
            .of(to)
            .of(request.key().hashCode())
            .at(queue.nowNanos())
            .around(climate.latencyNanos() / 4);
    Once answer = new Once(done);
    queue.afterOpTimeout(() -> answer.accept(Outcome.bad(Outcome.Status.UNKNOWN, "timed out")));
    queue.after(
        wayNanos,
        () -> {
          SimNode node = members.get(to).reached(-1);
          if (node.isUp()) {
            node.submit(
                request,
                outcome -> {
                  examine(name(to), request, outcome);
                  queue.after(wayNanos, () -> answer.accept(outcome));
                });
          } else {
            answer.accept(Outcome.bad(Outcome.Status.FAILED, "connection refused"));
          }
        });
  }

  private void examine(String node, Request request, Outcome outcome) {
    if (!outcome.isOk()) {
      sightings.sawIf(outcome.reason().contains("the store is full"), Rare.STORE_FULL);
      sightings.sawIf(outcome.reason().contains("the disk is full"), Rare.REFUSED_BY_DISK);
      sightings.sawIf(outcome.reason().contains("too busy"), Rare.REFUSED_AS_BUSY);
    } else if (outcome.began() <= request.token() || outcome.ended() <= outcome.began()) {
      wrong(
          node,
          "an operation with the token %d began at %d and ended at %d"
              .formatted(request.token(), outcome.began(), outcome.ended()));
    }
  }

  /** Passes on only the first outcome: the node's, or the client's own time-out. */
  private static final class Once {
    private @Nullable Consumer<Outcome> done;

    Once(Consumer<Outcome> done) {
      this.done = done;
    }

    void accept(Outcome outcome) {
      Consumer<Outcome> first = done;
      done = null;
      if (first != null) {
        first.accept(outcome);
      }
    }
  }
}
