package seriatim.node.protocol;

import org.jspecify.annotations.Nullable;

/** What the protocol needs of stable storage. No method blocks: changes are synced later. */
public interface Storage extends Registers {
  /** Returns why there is no room to carry out a client's request, or null if there is. */
  @Nullable String objectionTo(Request request);

  /** Returns whether so much waits to be synced that nothing more should be put for now. */
  boolean isBacklogged();

  /** Asks for the clock's ceiling to be raised to at least {@code time}. */
  void reserve(long time);

  /** Returns the synced ceiling: after a restart, the clock starts from it or a later time. */
  long ceiling();

  /** Returns whether a restart would remember all that a message sent at {@code time} rests on. */
  boolean covers(long time);

  /** Returns whether every version put so far has been synced. */
  boolean isSynced();

  /** Returns the number of registers. Until a restart they keep their numbers, from 0 up. */
  int registerCount();

  /** Returns the name of the register with this number. */
  Key keyAt(int number);

  /** Returns the roster last set, synced or not. */
  Roster roster();

  /** Returns the epoch that this folder was made with, if it was made to replace another. */
  long proposedEpoch();

  /** Replaces the roster. No time is covered until that has been synced. */
  void setRoster(Roster roster);
}
