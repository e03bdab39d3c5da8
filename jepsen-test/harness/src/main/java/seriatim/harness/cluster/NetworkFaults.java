package seriatim.harness.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import seriatim.harness.api.Node;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.Link;

/** The links between nodes. One fault applies at a time, and clients' traffic is never touched. */
public interface NetworkFaults {
  /**
   * Traffic on a link that no fault reaches.
   *
   * @param ports which direct connections it is, by the port at the link's end
   * @param cause why, and the cure
   */
  record Gap(IntPredicate ports, String cause) {}

  Optional<Gap> gap(Link link);

  /** Stops all traffic on these links. */
  void cut(Collection<Link> links) throws IOException;

  /** Holds back all traffic between nodes by {@code delay} in each direction. */
  void delay(Duration delay) throws IOException;

  /** Drops this share of the packets between nodes, at random. */
  void lose(int percent) throws IOException;

  /** Resets the open connections between nodes. */
  void reset() throws IOException;

  /**
   * Ends the fault.
   *
   * @return how many bytes, packets or connections it was seen to affect
   */
  long heal() throws IOException;

  /**
   * Says that clients do not use the port of {@code node}'s client address, but this one or unknown
   * ones.
   *
   * @throws UsageException if faults would then strike their traffic
   */
  default void spareClients(Node node, OptionalInt port) {}

  /**
   * How many packets with data the clients send to these nodes meanwhile, or 0 if this network
   * cannot tell. No fault may be in force.
   */
  default long clientPacketsTo(List<Node> nodes, Runnable meanwhile) throws IOException {
    return 0;
  }
}
