package seriatim.node.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.node.engine.Engine;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Settings;
import seriatim.node.storage.Identity;
import seriatim.node.storage.MemoryDisk;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;

/** The secret: how it is read, and how peers prove it. */
class HandshakeTest {
  private static List<byte[]> recorded;

  @BeforeAll
  static void readFixture() throws IOException {
    try (InputStream in = HandshakeTest.class.getResourceAsStream("/format-1/proofs.txt")) {
      String text = new String(in.readAllBytes(), UTF_8);
      recorded = text.lines().skip(1).map(HexFormat.of()::parseHex).toList();
    }
  }

  private static ByteBuf frame(int index) {
    return Unpooled.copiedBuffer(recorded.get(index));
  }

  /** Makes n1, which dials, or n2, with the nonce of a recorded hello. */
  private static Handshake end(int self, int nonceOf) throws IOException {
    MemoryDisk disk = new MemoryDisk();
    Cluster cluster = new Cluster("fixture", Algorithm.SC_ABD, List.of("n1", "n2"));
    Store.create(disk, new Identity(cluster, self, (self + 1) * 0x1111111111111111L));
    Store store = Store.open(disk, StoreSettings.DEFAULT);
    store.meet(1, 0x2222222222222222L);
    byte[] nonce = Arrays.copyOfRange(recorded.get(nonceOf), 11, 27);
    Engine engine = new Engine(store, Settings.DEFAULT, new Parts(), (to, m) -> {}, commit -> {});
    Handshake end =
        new Handshake(
            new Acquaintances(store, engine, e -> {}),
            new Secret("open sesame"),
            1 - 2 * self,
            nonce,
            1);
    end.readHello(frame(1 - self));
    return end;
  }

  @Test
  void bothEndsSayWhatFormatOneRecorded() throws IOException {
    Handshake dialler = end(0, 0);
    Handshake acceptor = end(1, 1);
    acceptor.readIntroduction(frame(2));
    dialler.readIntroduction(frame(3));
    assertThat(
            List.of(
                dialler.hello(), acceptor.hello(), dialler.introduction(), acceptor.introduction()))
        .containsExactlyElementsOf(recorded);
  }

  @Test
  void aProofIsGoodForOneChallengeOneRoleAndOneSetOfClaims() {
    assertThatThrownBy(() -> end(1, 0).readIntroduction(frame(2))).hasMessageContaining("secrets");
    assertThatThrownBy(() -> end(0, 0).readIntroduction(frame(2))).hasMessageContaining("secrets");
    assertThatThrownBy(() -> end(1, 1).readIntroduction(frame(2).setByte(2, 'm')))
        .hasMessageContaining("secrets");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aSecretFileMeansTheSameHoweverItWasSaved(String charset, @TempDir Path folder)
      throws IOException {
    for (String ending : List.of("", "\n", "\r\n", " \n\n")) {
      Path file = folder.resolve("secret");
      Files.writeString(file, "\uFEFFopen sésame" + ending, Charset.forName(charset));
      assertThat(Secret.read(file).matches("open sésame".getBytes(UTF_8))).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\uFEFF\n", "two\nlines"})
  void aFileThatHoldsNoOneSecretIsRefused(String text, @TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("secret"), text);
    assertThatThrownBy(() -> Secret.read(file)).hasMessageStartingWith("the secret must");
  }
}
