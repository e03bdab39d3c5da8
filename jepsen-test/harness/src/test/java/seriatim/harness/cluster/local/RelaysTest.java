package seriatim.harness.cluster.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import seriatim.harness.fault.Link;

@Timeout(120)
class RelaysTest {
  private static final Link OUT = new Link("a", "b");

  private final Relays relays = new Relays();
  private ServerSocket server;
  private InetSocketAddress relay;
  private Socket a;
  private Socket b;

  @BeforeEach
  void connect() throws IOException {
    server = new ServerSocket(0, 5, PortBlock.LOOPBACK);
    relay = relays.open(OUT, (InetSocketAddress) server.getLocalSocketAddress());
    a = new Socket(relay.getAddress(), relay.getPort());
    b = server.accept();
    passes(a, b, 1);
    passes(b, a, 2);
  }

  @AfterEach
  void close() throws IOException {
    a.close();
    b.close();
    server.close();
    relays.close();
  }

  private static void passes(Socket from, Socket to, int value) throws IOException {
    from.getOutputStream().write(value);
    assertThat(to.getInputStream().read()).isEqualTo(value);
  }

  private static void staysSilent(Socket socket) throws IOException {
    socket.setSoTimeout(200);
    assertThatThrownBy(() -> socket.getInputStream().read())
        .isInstanceOf(SocketTimeoutException.class);
    socket.setSoTimeout(0);
  }

  @Test
  void aCutHoldsOneDirectionAndCountsWhatItHeld() throws IOException {
    relays.cut(List.of(OUT));
    a.getOutputStream().write(new byte[] {7, 8, 9});
    // Two round trips of the relay's thread, after which it has seen those bytes.
    passes(b, a, 3);
    passes(b, a, 4);
    staysSilent(b);
    assertThat(relays.heal()).isEqualTo(3);
    assertThat(b.getInputStream().readNBytes(3)).containsExactly(7, 8, 9);
  }

  @Test
  void aCutAlsoHoldsRepliesOnAConnectionThatTheOtherNodeOpened() throws IOException {
    relays.cut(List.of(OUT.reversed()));
    b.getOutputStream().write(5);
    passes(a, b, 6);
    staysSilent(a);
    relays.heal();
    assertThat(a.getInputStream().read()).isEqualTo(5);
  }

  @Test
  void aCloseDoesNotCrossACut() throws IOException {
    relays.cut(List.of(OUT, OUT.reversed()));
    a.getOutputStream().write(5);
    a.close();
    staysSilent(b);
    relays.heal();
    assertThat(b.getInputStream().readAllBytes()).containsExactly(5);
  }

  @Test
  void aCutOfAnotherLinkHasNoEffect() throws IOException {
    relays.cut(List.of(new Link("a", "c")));
    passes(a, b, 3);
    assertThat(relays.heal()).isZero();
  }

  @Test
  void aDelayHoldsBytesAtLeastThatLong() throws IOException {
    relays.delay(Duration.ofMillis(100));
    long before = System.nanoTime();
    passes(a, b, 3);
    passes(b, a, 4);
    assertThat(Duration.ofNanos(System.nanoTime() - before))
        .isGreaterThanOrEqualTo(Duration.ofMillis(200));
    assertThat(relays.heal()).isEqualTo(2);
  }

  @Test
  void aResetBreaksBothEnds() {
    relays.reset();
    assertThatThrownBy(() -> a.getInputStream().read()).hasMessageContaining("reset");
    assertThatThrownBy(() -> b.getInputStream().read()).hasMessageContaining("reset");
    assertThat(relays.heal()).isEqualTo(1);
  }

  @Test
  void aDeadTargetClosesTheCallersConnection() throws IOException {
    try (PortBlock ports = PortBlock.reserve()) {
      InetSocketAddress toNobody = relays.open(OUT, ports.take());
      try (Socket caller = new Socket(toNobody.getAddress(), toNobody.getPort())) {
        assertThat(caller.getInputStream().read()).isEqualTo(-1);
      }
    }
  }

  @Test
  void aTargetThatListensAMomentLateGetsWhatWasSent() throws IOException {
    try (PortBlock ports = PortBlock.reserve();
        Relays patient = new Relays(Integer.MAX_VALUE)) {
      InetSocketAddress target = ports.take();
      InetSocketAddress toLate = patient.open(OUT, target);
      try (Socket caller = new Socket(toLate.getAddress(), toLate.getPort())) {
        caller.getOutputStream().write(7);
        staysSilent(caller);
        try (ServerSocket late = new ServerSocket(target.getPort(), 5, PortBlock.LOOPBACK);
            Socket callee = late.accept()) {
          assertThat(callee.getInputStream().read()).isEqualTo(7);
          passes(callee, caller, 8);
        }
      }
    }
  }

  @Test
  void moreThanTheRelayHoldsArrivesWholeAfterACut() throws Exception {
    byte[] sent = new byte[16 << 20];
    new Random(1).nextBytes(sent);
    relays.cut(List.of(OUT));
    CompletableFuture<Void> sending =
        CompletableFuture.runAsync(
            () -> {
              try {
                a.getOutputStream().write(sent);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    staysSilent(b);
    assertThat(relays.heal()).isLessThan(4 << 20);
    assertThat(Arrays.equals(b.getInputStream().readNBytes(sent.length), sent)).isTrue();
    sending.get();
  }
}
