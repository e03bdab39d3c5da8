import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import java.util.List;
import java.util.Objects;
import redis.clients.jedis.AbstractPipeline;
import redis.clients.jedis.AbstractTransaction;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.Response;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Jedis and Lettuce against a node, a node with a secret, and cutter.py, whose ports are the
 * arguments.
 */
final class Clients {
  private static final String HOST = "127.0.0.1";

  public static void main(String[] ports) {
    List<String> nodes =
        List.of("redis://" + HOST + ":" + ports[0], "redis://:sesame@" + HOST + ":" + ports[1]);
    int cutter = Integer.parseInt(ports[2]);

    nodes.forEach(Clients::useJedis);
    try (RedisClient client = RedisClient.create(HOST, cutter)) {
      expectThrow(JedisConnectionException.class, () -> client.set("k", "cut-jedis"));
    }
    System.out.println("Jedis passed");

    nodes.forEach(Clients::useLettuce);
    try (var client = io.lettuce.core.RedisClient.create(RedisURI.create(HOST, cutter))) {
      client.setOptions(ClientOptions.builder().autoReconnect(false).build());
      RedisCommands<String, String> commands = client.connect().sync();
      expectThrow(RedisException.class, () -> commands.set("k", "cut-lettuce"));
    }
    System.out.println("Lettuce passed");
  }

  private static void useJedis(String uri) {
    try (RedisClient client = RedisClient.create(uri)) {
      expect(null, client.get("jedis"));
      expect("OK", client.set("jedis", "a\r\nb"));
      expectThrow(
          JedisException.class,
          () -> {
            try (AbstractTransaction transaction = client.multi()) {
              transaction.set("jedis", "in a transaction");
              transaction.exec();
            }
          });
      expect("a\r\nb", client.get("jedis"));
      try (AbstractPipeline pipeline = client.pipelined()) {
        pipeline.set("p", "jedis");
        Response<String> read = pipeline.get("p");
        pipeline.sync();
        expect("jedis", read.get());
      }
      expect(true, client.info().contains("id:n1"));
    }
  }

  private static void useLettuce(String uri) {
    try (var client = io.lettuce.core.RedisClient.create(uri)) {
      RedisCommands<String, String> commands = client.connect().sync();
      expect(null, commands.get("lettuce"));
      expect("OK", commands.set("lettuce", "a\r\nb"));
      expectThrow(RedisException.class, commands::multi);
      expectThrow(RedisException.class, () -> commands.set("lettuce", "in a transaction"));
      commands.discard();
      expect("a\r\nb", commands.get("lettuce"));
      expect(true, commands.info().contains("id:n1"));
    }
  }

  private static void expect(Object wanted, Object found) {
    if (!Objects.equals(wanted, found)) {
      throw new AssertionError("expected " + wanted + ", but found " + found);
    }
  }

  private static void expectThrow(Class<? extends RuntimeException> type, Runnable action) {
    try {
      action.run();
    } catch (RuntimeException e) {
      if (type.isInstance(e)) {
        return;
      }
      throw e;
    }
    throw new AssertionError("expected " + type.getSimpleName());
  }
}
