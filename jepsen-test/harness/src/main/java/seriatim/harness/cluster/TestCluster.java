package seriatim.harness.cluster;

import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import seriatim.harness.fault.Link;

/** Hosts and the network between them, held for one run. */
public interface TestCluster extends Closeable {
  /** In the members' order. */
  List<Host> hosts();

  NetworkFaults network();

  /**
   * Says how the members on one of these links are connected out of a fault's reach, if they are.
   */
  Optional<String> bypass(Collection<Link> links) throws IOException;

  /**
   * Ends a run that went to its end. If the user asked for that, the nodes then outlast {@link
   * #close}, and the result tells the user so.
   */
  Optional<String> finish() throws IOException;

  /** Ends every process and fault, and leaves each node's log in the run's folder. */
  @Override
  void close() throws IOException;
}
