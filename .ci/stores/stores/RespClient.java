package stores;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;

/** Sends GET and SET as Redis takes them, each on a connection of its own. */
record RespClient(Map<String, InetSocketAddress> nodes, int timeoutMs) implements Client {
  @Override
  public Completion read(String node, String key) {
    try (Lines server = Lines.dial(nodes.get(node), timeoutMs)) {
      String reply = server.ask("GET " + key);
      return reply.startsWith("$")
          ? Completion.read(reply.equals("$-1") ? null : server.next())
          : Completion.fail(reply);
    } catch (IOException e) {
      return Completion.fail(e.toString());
    }
  }

  @Override
  public Completion write(String node, String key, String value) {
    boolean sent = false;
    try (Lines server = Lines.dial(nodes.get(node), timeoutMs)) {
      sent = true;
      String reply = server.ask("SET " + key + " " + value);
      return reply.equals("+OK") ? Completion.written() : Completion.info(reply);
    } catch (IOException e) {
      return sent ? Completion.info(e.toString()) : Completion.fail(e.toString());
    }
  }

  @Override
  public void close() {}
}
