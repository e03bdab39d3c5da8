package seriatim.harness.fault;

/** One direction of the traffic between two nodes. */
public record Link(String from, String to) {
  public Link reversed() {
    return new Link(to, from);
  }
}
