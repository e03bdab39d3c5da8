package seriatim.harness.cluster.agent;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Where each node listens. Every host uses the same ports: one for clients, then one for each name.
 *
 * @param addresses by member
 */
public record Layout(
    Map<String, InetAddress> addresses, int clientPort, List<String> peerPortNames) {
  public InetAddress address(String member) {
    return Objects.requireNonNull(addresses.get(member), "no such member");
  }

  public InetSocketAddress client(String member) {
    return new InetSocketAddress(address(member), clientPort);
  }

  public InetSocketAddress peer(String member, String port) {
    int index = Objects.checkIndex(peerPortNames.indexOf(port), peerPortNames.size());
    return new InetSocketAddress(address(member), clientPort + 1 + index);
  }

  /** The node on this machine, which starts Java by that command. */
  public AgentHost host(Machine machine, Supplier<String> java) {
    return new AgentHost(machine, client(machine.id()), this::peer, java);
  }

  /** The last of all the ports. */
  public int lastPort() {
    return clientPort + peerPortNames.size();
  }
}
