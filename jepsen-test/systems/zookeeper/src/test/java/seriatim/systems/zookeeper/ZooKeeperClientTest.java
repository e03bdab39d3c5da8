package seriatim.systems.zookeeper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.zookeeper.KeeperException.Code;
import org.apache.zookeeper.ZooDefs.OpCode;
import org.apache.zookeeper.data.Stat;
import org.apache.zookeeper.proto.ConnectRequest;
import org.apache.zookeeper.proto.ConnectResponse;
import org.apache.zookeeper.proto.ReplyHeader;
import org.apache.zookeeper.proto.RequestHeader;
import org.apache.zookeeper.proto.SetDataResponse;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import seriatim.harness.api.Completion;

/** The test plays the servers. */
@Timeout(120)
class ZooKeeperClientTest {
  private static final Duration PATIENCE = Duration.ofSeconds(100);
  private static final long SESSION = 77;
  private static final byte[] PASSWORD = {1, 2, 3};

  private ServerSocket a;
  private ServerSocket b;
  private ZooKeeperClient client;
  private Wire wire;

  @BeforeEach
  void listen() throws IOException {
    a = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
    b = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
    client = client(PATIENCE);
  }

  private ZooKeeperClient client(Duration timeout) {
    return new ZooKeeperClient(
        Map.of(
            "a", (InetSocketAddress) a.getLocalSocketAddress(),
            "b", (InetSocketAddress) b.getLocalSocketAddress()),
        new ZooKeeperSession(PATIENCE),
        timeout);
  }

  @AfterEach
  void close() throws IOException {
    client.close();
    a.close();
    b.close();
  }

  private CompletableFuture<Completion> read(String node) {
    return CompletableFuture.supplyAsync(() -> client.read(node, "k"));
  }

  private CompletableFuture<Completion> write(String node) {
    return CompletableFuture.supplyAsync(() -> client.write(node, "k", "1"));
  }

  private static long deadline() {
    return System.nanoTime() + PATIENCE.toNanos();
  }

  private ConnectRequest accept(ServerSocket server) throws IOException {
    wire = new Wire(server.accept());
    ConnectRequest request = new ConnectRequest();
    request.deserialize(wire.receive(deadline()), "request");
    return request;
  }

  private ConnectRequest admit(ServerSocket server) throws IOException {
    ConnectRequest request = accept(server);
    wire.send(new ConnectResponse(0, 60_000, SESSION, PASSWORD, false));
    return request;
  }

  private int expect(int opCode) throws IOException {
    RequestHeader header = new RequestHeader();
    header.deserialize(wire.receive(deadline()), "header");
    assertThat(header.getType()).isEqualTo(opCode);
    return header.getXid();
  }

  private void refuse(int opCode, long zxid, Code code) throws IOException {
    wire.send(new ReplyHeader(expect(opCode), zxid, code.intValue()));
  }

  private void readNilAt(long zxid) throws Exception {
    CompletableFuture<Completion> read = read("a");
    assertThat(admit(a).getSessionId()).isZero();
    refuse(OpCode.getData, zxid, Code.NONODE);
    assertThat(read.get().isOk()).isTrue();
    assertThat(read.get().value()).isNull();
  }

  @Test
  void aMoveCarriesTheSessionAndItsLastZxidPastAServerThatLags() throws Exception {
    readNilAt(41);
    CompletableFuture<Completion> read = read("b");
    assertThat(accept(b).getLastZxidSeen()).isEqualTo(41);
    wire.close();
    ConnectRequest again = admit(b);
    assertThat(again.getLastZxidSeen()).isEqualTo(41);
    assertThat(again.getSessionId()).isEqualTo(SESSION);
    assertThat(again.getPasswd()).isEqualTo(PASSWORD);
    assertThat(again.getReadOnly()).isFalse();
    refuse(OpCode.getData, 42, Code.NONODE);
    assertThat(read.get().isOk()).isTrue();
  }

  @Test
  void aWriteThatLosesTheRaceToCreateSetsInstead() throws Exception {
    CompletableFuture<Completion> write = write("a");
    admit(a);
    refuse(OpCode.setData, 1, Code.NONODE);
    refuse(OpCode.create, 3, Code.NODEEXISTS);
    wire.send(new ReplyHeader(expect(OpCode.setData), 4, 0), new SetDataResponse(new Stat()));
    assertThat(write.get().isOk()).isTrue();
  }

  @Test
  void aWriteWhoseConnectionBreaksIsUnknown() throws Exception {
    CompletableFuture<Completion> write = write("a");
    admit(a);
    expect(OpCode.setData);
    wire.close();
    assertThat(write.get().type()).isEqualTo(Completion.Type.INFO);
  }

  @Test
  void aWriteWithAnyOtherErrorIsUnknownAndIsNotSentAgain() throws Exception {
    CompletableFuture<Completion> write = write("a");
    admit(a);
    refuse(OpCode.setData, 1, Code.SESSIONMOVED);
    assertThat(write.get().type()).isEqualTo(Completion.Type.INFO);
    assertThatThrownBy(() -> wire.receive(deadline())).isInstanceOf(EOFException.class);
  }

  @Test
  void aWriteThatTimesOutBeforeItIsSentHasFailed() {
    client = client(Duration.ofMillis(50));
    Completion write = client.write("a", "k", "1");
    assertThat(write.type()).isEqualTo(Completion.Type.FAIL);
    assertThat(write.error()).isEqualTo(Completion.TIMEOUT);
  }

  @Test
  void aBrokenReadFailsAndKeepsTheSession() throws Exception {
    readNilAt(41);
    CompletableFuture<Completion> broken = read("a");
    expect(OpCode.getData);
    wire.close();
    assertThat(broken.get().type()).isEqualTo(Completion.Type.FAIL);
    CompletableFuture<Completion> next = read("a");
    assertThat(admit(a).getLastZxidSeen()).isEqualTo(41);
    refuse(OpCode.getData, 41, Code.NONODE);
    assertThat(next.get().isOk()).isTrue();
  }

  @Test
  void aSessionThatExpiresOnAMoveEndsTheProcessEvenInARead() throws Exception {
    readNilAt(41);
    CompletableFuture<Completion> read = read("b");
    accept(b);
    wire.send(new ConnectResponse(0, 0, 0, new byte[16], false));
    assertThat(read.get().type()).isEqualTo(Completion.Type.INFO);
  }

  @Test
  void soDoesOneThatExpiresInPlace() throws Exception {
    readNilAt(41);
    CompletableFuture<Completion> read = read("a");
    refuse(OpCode.getData, 42, Code.SESSIONEXPIRED);
    assertThat(read.get().type()).isEqualTo(Completion.Type.INFO);
  }
}
