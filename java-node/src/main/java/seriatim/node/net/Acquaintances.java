package seriatim.node.net;

import io.netty.buffer.ByteBuf;
import java.net.ProtocolException;
import java.util.BitSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import seriatim.node.engine.Engine;
import seriatim.node.protocol.Epochs;
import seriatim.node.protocol.Roster;
import seriatim.node.storage.FolderRefusedException;
import seriatim.node.storage.Identity;
import seriatim.node.storage.Store;

/**
 * The incarnations by which this node knows the members. Peers pass theirs on, so a member that was
 * initialised again is refused even by a node that never met its first incarnation. From version 2
 * on they pass on their epochs too, so a folder that has been replaced hears of it when it
 * connects.
 *
 * <p>A replacement starts out knowing nobody, so until it votes it takes any other member's word
 * over what a member says of itself.
 */
final class Acquaintances {
  private final Store store;
  private final Engine engine;
  private final Consumer<FolderRefusedException> disowned;

  /** The members for which others named different incarnations before this node voted. */
  private final BitSet disputed = new BitSet();

  /** {@code disowned} is told if a peer knows this very member by another incarnation. */
  Acquaintances(Store store, Engine engine, Consumer<FolderRefusedException> disowned) {
    this.engine = engine;
    this.store = store;
    this.disowned = disowned;
  }

  Identity identity() {
    return store.identity();
  }

  /** Returns why this node cannot talk to a peer in version 1, or null if it can. */
  @Nullable String objectionToVersionOne() {
    return store.roster().isOriginal()
        ? null
        : "a member is being replaced or has been, which needs peer protocol 2: upgrade every node that is older than "
            + identity().id();
  }

  /** Takes note of the newest version that a peer speaks. */
  void met(int peer, int version) {
    engine.met(peer, version < 2);
  }

  void write(int version, ByteBuf out) {
    for (int member = 0; member < identity().cluster().size(); member++) {
      out.writeLong(store.incarnationOf(member));
    }
    if (version >= 2) {
      PeerCodec.writeEpochs(store.roster().epochs(), out.writeBoolean(isReplacement()));
    }
  }

  /**
   * Takes in what {@code peer} knows, if it is the incarnation that this node knows it by. Returns
   * that incarnation, or 0 if the peer is a replacement.
   */
  long read(int peer, int version, ByteBuf in) throws ProtocolException {
    Identity identity = identity();
    long[] theirs = new long[identity.cluster().size()];
    for (int member = 0; member < theirs.length; member++) {
      theirs[member] = in.readLong();
    }
    boolean peerIsReplacement = version >= 2 && in.readBoolean();
    Epochs epochs = version >= 2 ? PeerCodec.readEpochs(in) : Epochs.NONE;
    String peerId = identity.cluster().members().get(peer);
    long claim = peerIsReplacement ? 0 : theirs[peer];
    if (!peerIsReplacement && claim == 0) {
      throw new ProtocolException(reinitialised(peerId, identity.id()));
    }
    check(peer, claim);
    long mine = theirs[identity.self()];
    if (!isReplacement() && mine != 0 && mine != identity.incarnation()) {
      String reason = reinitialised(identity.id(), peerId);
      disowned.accept(new FolderRefusedException(reason));
      throw new ProtocolException(reason);
    }
    for (int member = 0; member < theirs.length; member++) {
      if (member == peer && !peerIsReplacement) {
        store.hearClaim(member, claim);
      } else if (theirs[member] != 0) {
        hearWitness(peerId, member, theirs[member]);
      }
    }
    engine.learn(peer, epochs);
    return claim;
  }

  /** Refuses a peer whose {@code claim}, which {@link #read} gave, has been contradicted. */
  void check(int peer, long claim) throws ProtocolException {
    long believed = store.believedIncarnationOf(peer);
    if (claim != 0 && ((believed != 0 && believed != claim) || disputed.get(peer))) {
      throw new ProtocolException(
          reinitialised(identity().cluster().members().get(peer), identity().id()));
    }
  }

  private void hearWitness(String witness, int member, long incarnation) {
    long believed = store.believedIncarnationOf(member);
    if (store.roster().standing() != Roster.Standing.VOTING
        && member != identity().self()
        && believed != 0
        && believed != incarnation
        && !disputed.get(member)) {
      disputed.set(member, store.incarnationOf(member) != 0);
      engine.distrust(member, reinitialised(identity().cluster().members().get(member), witness));
    }
    store.meet(member, incarnation);
  }

  /** A replacement is known by its epoch. Incarnations are those of the members' first folders. */
  private boolean isReplacement() {
    Roster roster = store.roster();
    return roster.standing() != Roster.Standing.VOTING
        || roster.epochs().of(identity().self()) != 0;
  }

  private static String reinitialised(String member, String witness) {
    return member
        + " was initialised again: "
        + witness
        + " knows it by another data folder, and a member that lost its data must not vote. Make its folder with init --replace";
  }
}
