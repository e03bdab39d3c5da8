package seriatim.systems.scabd.sim;

import seriatim.harness.fault.Fault;

/**
 * One thing that was done to a simulated cluster. A list of these replays a run, and can shrink.
 */
sealed interface ReplayEvent {
  long atNanos();

  /**
   * A client's operation.
   *
   * @param follows whether its session starts from the token of all that went before
   */
  record Call(
      long atNanos,
      int process,
      boolean follows,
      boolean failover,
      String node,
      boolean isWrite,
      String key)
      implements ReplayEvent {}

  /** A fault, from its start to its end. */
  record Strike(long atNanos, long untilNanos, Fault fault) implements ReplayEvent {}

  /** The end of lost, repeated and straggling messages. */
  record Calm(long atNanos) implements ReplayEvent {}
}
