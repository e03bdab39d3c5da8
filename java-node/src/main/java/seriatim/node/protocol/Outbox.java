package seriatim.node.protocol;

import java.util.ArrayDeque;

/**
 * Everything that the handlers have said and that has not left yet. Nothing leaves with a time that
 * storage does not cover, so no restart can take the clock back behind a time that was seen.
 */
final class Outbox {
  /** The most entries held while the disk lags; further messages are lost, as on a network. */
  private static final int MAX_HELD = 1 << 17;

  /** Where entries go when they leave. */
  interface Exit {
    void send(int to, Message message);

    void answer(Operation operation, Outcome outcome);
  }

  private sealed interface Entry {}

  private record Letter(int to, Message message, long postedMs) implements Entry {}

  private record Answer(Operation operation, Outcome outcome) implements Entry {}

  private final ArrayDeque<Entry> timed = new ArrayDeque<>();
  private final ArrayDeque<Answer> errors = new ArrayDeque<>();
  private final Storage storage;

  Outbox(Storage storage) {
    this.storage = storage;
  }

  /** Queues a message, together with the replacements that this node knows of now. */
  void send(int to, Message message, long nowMs) {
    if (timed.size() < MAX_HELD) {
      Epochs epochs = storage.roster().epochs();
      timed.add(
          new Letter(
              to, epochs.isEmpty() ? message : new Message.Envelope(epochs, message), nowMs));
    }
  }

  /** Queues an outcome. A bad one carries no time, so it does not wait for the disk. */
  void answer(Operation operation, Outcome outcome) {
    if (outcome.isOk()) {
      timed.add(new Answer(operation, outcome));
    } else {
      errors.add(new Answer(operation, outcome));
    }
  }

  /** Drops what has been held since before {@code oldestMs}: nobody waits for it any longer. */
  void expire(long oldestMs, long nowMs) {
    if (!timed.isEmpty()) {
      timed.removeIf(
          entry ->
              entry instanceof Letter letter
                  ? letter.postedMs < oldestMs
                  : ((Answer) entry).operation.deadlineMs <= nowMs);
    }
  }

  /** Lets out all that may leave, including what the exit itself adds meanwhile. */
  void drain(Exit exit) {
    while (true) {
      Answer error = errors.poll();
      Entry next = timed.peek();
      if (error != null) {
        exit.answer(error.operation, error.outcome);
      } else if (next instanceof Letter letter && storage.covers(letter.message.time())) {
        timed.remove();
        exit.send(letter.to, letter.message);
      } else if (next instanceof Answer answer && storage.covers(answer.outcome.ended())) {
        timed.remove();
        exit.answer(answer.operation, answer.outcome);
      } else {
        return;
      }
    }
  }
}
