package seriatim.harness.cluster.ssh;

import java.net.InetAddress;
import java.util.Optional;
import java.util.regex.Pattern;

/** The way from one host to a peer: the device that its packets leave by, and their source. */
record Route(String device, InetAddress source) {
  /** Reads what {@code ip route get} prints. */
  static Optional<Route> parse(String text) {
    Optional<InetAddress> source = after("src", text).flatMap(SshTargets::literal);
    return after("dev", text).flatMap(device -> source.map(address -> new Route(device, address)));
  }

  private static Optional<String> after(String word, String text) {
    return Pattern.compile(" " + word + " (\\S+)")
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .findFirst();
  }
}
