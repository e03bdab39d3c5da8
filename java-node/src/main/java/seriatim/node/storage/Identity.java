package seriatim.node.storage;

import seriatim.node.protocol.Cluster;

/**
 * Whose data a folder holds.
 *
 * @param self the node's position in the member list
 * @param incarnation a random number, never 0, that tells this folder from any other made for the
 *     same member. In a replacement it is also the epoch that the folder proposes.
 */
public record Identity(Cluster cluster, int self, long incarnation) {
  /** Checks the fields, and throws {@link IllegalArgumentException} for a bad one. */
  public Identity {
    if (self < 0 || self >= cluster.size() || incarnation == 0) {
      throw new IllegalArgumentException("not a member of " + cluster.members());
    }
  }

  /** Returns the member's id. */
  public String id() {
    return cluster.members().get(self);
  }
}
