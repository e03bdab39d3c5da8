package seriatim.node.protocol;

import java.util.List;

/** What nodes say to each other. A message may be lost, repeated, delayed or overtaken. */
public sealed interface Message {
  /** Returns the sender's logical time. */
  long time();

  /** Returns the request id, which names a phase at the node that runs it. */
  long rid();

  /** Asks for a register's pair. Answered by a {@link Response}. */
  record Query(long time, long rid, Key key) implements Message {}

  /** A query whose sender needs only the logical time of the answer, an {@link Ack}. */
  record TimeQuery(long time, long rid, Key key) implements Message {}

  /** The pair that a replica has synced. */
  record Response(long time, long rid, Version version) implements Message {}

  /** Asks a replica to hold this pair or a newer one. Answered by an {@link Ack}. */
  record Update(long time, long rid, Key key, Version version) implements Message {}

  /** Says that a request has been carried out. */
  record Ack(long time, long rid) implements Message {}

  /**
   * Asks whether the sender may replace its member's lost folder. Answered by a {@link Consent}.
   */
  record Survey(long time, long rid) implements Message {}

  /**
   * What a member has to say about a replacement.
   *
   * @param votes whether it can be copied from
   * @param outdated a bit for each member that it last met running a build without replacement
   */
  record Consent(long time, long rid, boolean votes, int outdated) implements Message {}

  /**
   * Asks for a replica's registers from number {@code next} on. Answered by a {@link Page}.
   *
   * @param run the replica's run that gave them those numbers. Any other run starts at 0.
   */
  record PageQuery(long time, long rid, long run, int next) implements Message {}

  /**
   * Some of the pairs that a replica has synced.
   *
   * @param next the number of the first register that this page did not reach
   * @param total how many registers the replica has
   */
  record Page(long time, long rid, long run, int next, int total, List<Entry> entries)
      implements Message {}

  /** One register of a {@link Page}. */
  record Entry(Key key, Version version) {}

  /** Any other message, from a node that knew of these replacements when it said it. */
  record Envelope(Epochs epochs, Message content) implements Message {
    @Override
    public long time() {
      return content.time();
    }

    @Override
    public long rid() {
      return content.rid();
    }
  }
}
