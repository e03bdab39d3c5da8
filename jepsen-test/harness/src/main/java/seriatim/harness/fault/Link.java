package seriatim.harness.fault;

import java.util.List;

/** One direction of the traffic between two nodes. */
public record Link(String from, String to) {
  /** Every link between these members. */
  public static List<Link> among(List<String> members) {
    return members.stream()
        .flatMap(
            from -> members.stream().filter(to -> !to.equals(from)).map(to -> new Link(from, to)))
        .toList();
  }

  public Link reversed() {
    return new Link(to, from);
  }
}
