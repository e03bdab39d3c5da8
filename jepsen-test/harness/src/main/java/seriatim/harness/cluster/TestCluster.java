package seriatim.harness.cluster;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Hosts and the network between them, held for one run. */
public interface TestCluster extends Closeable {
  /** In the members' order. */
  List<Host> hosts();

  NetworkFaults network();

  /** Ends every process and fault, and leaves each node's log in the run's folder. */
  @Override
  void close() throws IOException;
}
