package seriatim.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.client.NodeClient;
import seriatim.node.client.OperationException;
import seriatim.node.client.OperationException.Kind;
import seriatim.node.client.Reply;
import seriatim.node.protocol.Algorithm;

class NodeClientTest extends LocalNodes {
  private static OperationException failure(Kind kind, ThrowingCallable operation) {
    OperationException e = catchThrowableOfType(OperationException.class, operation);
    assertThat(e.kind()).as(e.getMessage()).isEqualTo(kind);
    return e;
  }

  private ServerSocket listener() throws IOException {
    return closeLater(new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
  }

  private static String at(ServerSocket listener) {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  private static <T> Future<T> meanwhile(Callable<T> call) {
    FutureTask<T> task = new FutureTask<>(call);
    new Thread(task).start();
    return task;
  }

  /** Takes the next connection, expects a command on it, and answers. */
  private Wire answer(ServerSocket fake, String answer, String... command) throws IOException {
    Wire wire = closeLater(new Wire(fake.accept()));
    String expected = Wire.command(command);
    assertThat(wire.in.readNBytes(expected.length())).asString().isEqualTo(expected);
    return wire.send(answer);
  }

  @Test
  void timesRiseAcrossNodesAndConnectionsAreKept() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    NodeClient client = closeLater(client(1, 2, 3).token(5000).build());
    long last = 5000;
    for (int i = 0; i < 30; i++) {
      client.useNode(i % 3);
      Reply reply = i % 2 == 0 ? client.set("k", "v" + i) : client.get("k");
      assertThat(reply.text()).isEqualTo(i % 2 == 0 ? null : "v" + (i - 1));
      assertThat(reply.node()).isEqualTo(i % 3);
      assertThat(reply.began()).isGreaterThan(last).isLessThan(reply.ended());
      last = reply.ended();
    }
    assertThat(client.token()).isEqualTo(last);
    assertThat(Wire.info(nodes.get(1))).containsEntry("connected_clients", "2");
    client.advanceToken(90_000);
    assertThat(client.get("k").began()).isGreaterThan(90_000);
  }

  @Test
  void aWriteFailsOverFromANodeThatStoppedWhileTheClientWasIdle() throws Exception {
    startAll(Algorithm.SC_ABD, 3);
    NodeClient moving = closeLater(client(1, 2, 3).build());
    NodeClient staying = closeLater(client(1, 2, 3).failover(false).build());
    moving.set("k", "first");
    staying.get("k");
    stop(1);
    assertThat(moving.set("k", "second").node()).isEqualTo(1);
    assertThat(moving.get("k").text()).isEqualTo("second");
    assertThat(failure(Kind.FAILED, () -> staying.set("k", "third")).node()).isZero();
    assertThat(staying.node()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "*2\r\n:1\r\n", "-NEWCODE what\r\n", "-UNKNOWN late\r\n", "\r\n"})
  void aWriteThatMayHaveArrivedIsUnknownAndIsNotSentAgain(String answer) throws Exception {
    Node real = single(config -> config);
    ServerSocket fake = listener();
    NodeClient client = closeLater(NodeClient.builder(at(fake), address(1)).build());
    Future<OperationException> write =
        meanwhile(() -> failure(Kind.UNKNOWN, () -> client.set("k", "v")));
    answer(fake, answer, "SC.SET", "k", "v", "0").close();
    assertThat(write.get().node()).isZero();
    assertThat(real.get("k").value()).isNull();
    assertThat(client.node()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "'-FAILED no luck\r\n', no luck",
    "'*3\r\n$9\r\nhalf', the node closed the connection"
  })
  void aFailureGivesItsReason(String answer, String reason) throws Exception {
    ServerSocket fake = listener();
    NodeClient client = closeLater(NodeClient.builder(at(fake)).build());
    Future<OperationException> read = meanwhile(() -> failure(Kind.FAILED, () -> client.get("k")));
    answer(fake, answer, "SC.GET", "k", "0").close();
    assertThat(read.get()).hasMessageEndingWith(at(fake) + ": " + reason);
  }

  @Test
  void aConnectionIsClosedAfterARefusedSecretAWordOutOfTurnAndTheLastUse() throws Exception {
    ServerSocket fake = listener();
    NodeClient guest = closeLater(NodeClient.builder(at(fake)).secret("s").build());
    Future<?> refused = meanwhile(() -> failure(Kind.REFUSED, () -> guest.get("k")));
    assertThat(answer(fake, "-WRONGPASS no\r\n", "AUTH", "s").rest()).isEmpty();
    refused.get();

    NodeClient client = closeLater(NodeClient.builder(at(fake)).build());
    String nil = "*3\r\n$-1\r\n:0\r\n:0\r\n";
    Future<Reply> read = meanwhile(() -> client.get("k"));
    Wire talkative = answer(fake, nil + nil, "SC.GET", "k", "0");
    read.get();
    read = meanwhile(() -> client.get("k"));
    Wire last = answer(fake, nil, "SC.GET", "k", "0");
    read.get();
    assertThat(talkative.rest()).isEmpty();
    client.close();
    assertThat(last.rest()).isEmpty();
  }

  @Test
  void aSilentNodeTimesOut() throws Exception {
    NodeClient client =
        closeLater(NodeClient.builder(at(listener())).timeout(Duration.ofMillis(300)).build());
    assertThat(failure(Kind.FAILED, () -> client.get("k"))).hasMessageEndingWith("timed out");
    assertThat(failure(Kind.UNKNOWN, () -> client.set("k", "v"))).hasMessageEndingWith("timed out");
  }

  @Test
  void anInterruptedThreadSendsNothing() throws Exception {
    Node node = single(config -> config);
    NodeClient client = closeLater(client(1).build());
    Thread.currentThread().interrupt();
    failure(Kind.FAILED, () -> client.set("k", "v"));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(node.get("k").value()).isNull();
  }

  @Test
  void underAbdAWriteFindsTheWriterOrIsRefusedWithItsName() throws Exception {
    startAll(Algorithm.ABD, 3);
    assertThat(closeLater(client(2, 3, 1).build()).set("k", "v").node()).isEqualTo(2);
    NodeClient readersOnly = closeLater(client(2, 3).build());
    assertThat(failure(Kind.REFUSED, () -> readersOnly.set("k", "w"))).hasMessageContaining("n1");
  }

  @Test
  void theSecretAndTheLimits() throws Exception {
    single(config -> config.secret("sésame"));
    failure(Kind.REFUSED, () -> closeLater(client(1).build()).set("k", "v"));
    failure(Kind.REFUSED, () -> closeLater(client(1).secret("sesame").build()).set("k", "v"));
    NodeClient client = closeLater(client(1).secret("sésame").build());
    byte[] key = new byte[1024];
    byte[] value = new byte[1 << 20];
    new Random(1).nextBytes(value);
    client.set(key, value);
    failure(Kind.REFUSED, () -> client.set(key, new byte[value.length + 1]));
    assertThat(client.get(key).value()).isEqualTo(value);
    assertThat(client.get("k").value()).isNull();
  }
}
