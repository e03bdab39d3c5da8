package seriatim.systems.scabd.sim;

import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.node.protocol.Message;
import seriatim.systems.scabd.Rare;

/** The links between simulated nodes. They delay, reorder, lose and repeat messages. */
final class SimNetwork {
  /** Takes a message that has arrived. */
  interface Receiver {
    void receive(int from, int to, Message message);
  }

  private final SimCluster cluster;
  private final Receiver receiver;
  private final SimCodec codec = new SimCodec();
  private final boolean[][] cut;
  private final List<Runnable> held = new ArrayList<>();
  private double extraLoss;
  private long extraDelayNanos;
  private long resets;
  private long inFlight;
  private long affected;

  SimNetwork(SimCluster cluster, Receiver receiver) {
    int size = cluster.scenario.members().size();
    this.cluster = cluster;
    this.receiver = receiver;
    this.cut = new boolean[size][size];
  }

  void send(int from, int to, Message sent) {
    Message message;
    try {
      message = codec.carry(sent);
    } catch (ProtocolException e) {
      cluster.wrong(
          cluster.name(from),
          "its peer cannot read its " + cluster.describe(sent) + ": " + e.getMessage());
      return;
    }
    if (contentOf(message) instanceof Message.Update update
        && update.version().time() < update.time()) {
      boolean contended = !cluster.scenario.protocol().twoRoundReads();
      cluster.sightings.sawIf(contended && to == (from + 1) % cut.length, Rare.WRITE_BACK);
    }
    Scenario.Climate climate = cluster.climate();
    KeyedRandom chance =
        cluster
            .chance
            .of(from * 64L + to)
            .of(topicOf(contentOf(message)))
            .at(cluster.queue.nowNanos());
    affected += extraDelayNanos > 0 ? 1 : 0;
    if (chance.of(1).fraction() < climate.loss() + extraLoss) {
      affected += extraLoss > 0 ? 1 : 0;
      lost(from, to, message);
      return;
    }
    launch(from, to, message, chance.of(2));
    if (chance.of(3).fraction() < climate.duplication()) {
      launch(from, to, message, chance.of(4));
    }
  }

  static Message contentOf(Message message) {
    return message instanceof Message.Envelope envelope ? envelope.content() : message;
  }

  /** What tells a message from others on its link, and stays the same when a run is shrunk. */
  private static int topicOf(Message message) {
    if (message instanceof Message.Update update) {
      return update.key().hashCode();
    }
    if (message instanceof Message.Query query) {
      return ~query.key().hashCode();
    }
    return message instanceof Message.Response ? 1 : 0;
  }

  private void launch(int from, int to, Message message, KeyedRandom chance) {
    long resetsAtLaunch = resets;
    inFlight++;
    cluster.queue.after(
        extraDelayNanos + cluster.duration(cluster.climate().latencyNanos(), chance),
        () -> {
          inFlight--;
          boolean isCut = cut[from][to];
          affected += isCut ? 1 : 0;
          if (isCut && cluster.climate().cutsHold()) {
            held.add(() -> launch(from, to, message, chance.of(5)));
          } else if (isCut || resets != resetsAtLaunch) {
            lost(from, to, message);
          } else {
            receiver.receive(from, to, message);
          }
        });
  }

  private void lost(int from, int to, Message message) {
    cluster.trace.add(
        cluster.name(to),
        () -> "never gets from " + cluster.name(from) + ": " + cluster.describe(message));
  }

  void apply(Fault fault) {
    List<String> members = cluster.scenario.members();
    fault
        .cut()
        .forEach(link -> cut[members.indexOf(link.from())][members.indexOf(link.to())] = true);
    extraDelayNanos =
        fault.kind() == FaultKind.DELAY ? TimeUnit.MILLISECONDS.toNanos(fault.amount()) : 0;
    extraLoss = fault.kind() == FaultKind.LOSS ? fault.amount() / 100.0 : 0;
    if (fault.kind() == FaultKind.RESET) {
      resets++;
      affected += inFlight;
    }
  }

  /** Ends the fault, and returns how many messages it affected. */
  long heal() {
    Arrays.stream(cut).forEach(row -> Arrays.fill(row, false));
    extraDelayNanos = 0;
    extraLoss = 0;
    held.forEach(Runnable::run);
    held.clear();
    long result = affected;
    affected = 0;
    return result;
  }
}
