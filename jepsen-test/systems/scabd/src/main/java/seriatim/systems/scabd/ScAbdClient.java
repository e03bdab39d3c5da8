package seriatim.systems.scabd;

import java.util.List;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.node.client.NodeClient;
import seriatim.node.client.OperationException;
import seriatim.node.client.Reply;

/** The node's Java client as the harness's. */
final class ScAbdClient implements Client.CarriesToken {
  private final List<String> members;
  private final NodeClient client;
  private final Traffic traffic;

  ScAbdClient(List<String> members, NodeClient client, Traffic traffic) {
    this.members = members;
    this.client = client;
    this.traffic = traffic;
  }

  @Override
  public Completion read(String node, String key) {
    client.useNode(members.indexOf(node));
    try {
      Reply reply = client.get(traffic.payloads.key(key));
      return Completion.read(traffic.payloads.nameOfValue(key, reply.value()))
          .at(reply.began(), reply.ended());
    } catch (OperationException e) {
      return failure(e);
    }
  }

  @Override
  public Completion write(String node, String key, String value) {
    client.useNode(members.indexOf(node));
    try {
      Reply reply = client.set(traffic.payloads.key(key), traffic.payloads.value(key, value));
      return Completion.written().at(reply.began(), reply.ended());
    } catch (OperationException e) {
      return failure(e);
    }
  }

  private Completion failure(OperationException e) {
    return traffic.failure(
        e.kind() == OperationException.Kind.UNKNOWN, String.valueOf(e.getMessage()));
  }

  @Override
  public void follow(long logicalTime) {
    client.advanceToken(logicalTime);
  }

  @Override
  public void close() {
    client.close();
  }
}
