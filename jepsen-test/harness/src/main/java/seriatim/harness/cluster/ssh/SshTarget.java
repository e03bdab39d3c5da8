package seriatim.harness.cluster.ssh;

import java.net.InetAddress;
import java.util.Optional;

/**
 * One host as the user named it.
 *
 * @param id its node's id, which is also safe as a folder's name
 * @param destination what {@code ssh} is given: a name or address, perhaps after {@code user@}
 * @param address where its node must listen, if the user said so
 */
public record SshTarget(String id, String destination, Optional<InetAddress> address) {
  /** The host's name in messages. */
  String label() {
    return id.equals(destination) ? id : id + " (" + destination + ")";
  }
}
