package seriatim.harness.cluster.ssh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.harness.api.UsageException;

class SshTargetsTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileAsPeopleSaveItReadsLikeTheFlag(String charset, @TempDir Path folder)
      throws IOException {
    String text = "\uFEFFa\r\n# spare: d\r\n\r\n\tb\u00a0 # second\rc";
    Path file = Files.write(folder.resolve("nodes"), text.getBytes(Charset.forName(charset)));
    assertThat(SshTargets.read(file)).isEqualTo(SshTargets.parse("--nodes", "a,b, c,"));
    assertThat(SshTargets.read(file)).extracting(SshTarget::id).containsExactly("a", "b", "c");
  }

  @Test
  void namesThatAreNotSingleWordsGetNumberedIds() {
    List<SshTarget> targets = SshTargets.parse("--nodes", "n2,me@db.example,[fd00::1],history.edn");
    assertThat(targets).extracting(SshTarget::id).containsExactly("n1", "n2", "n3", "n4");
    assertThat(targets)
        .extracting(SshTarget::destination)
        .containsExactly("n2", "me@db.example", "fd00::1", "history.edn");
    assertThat(SshTargets.parse("--nodes", "x".repeat(65)).get(0).id()).isEqualTo("n1");
  }

  @Test
  void anAddressMayFollowTheHost() {
    assertThat(SshTargets.parse("--nodes", "me@a=192.0.2.7"))
        .containsExactly(new SshTarget("a", "me@a", SshTargets.literal("192.0.2.7")));
    assertThat(SshTargets.literal("192.0.2.7")).isPresent();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-v",
        "-l@a",
        "a@-v",
        "a;b",
        "$(a)",
        "`a`",
        "a'b",
        "../a",
        "..",
        "a/b",
        "a:22",
        "a%h",
        "@a",
        "a=",
        "a=b",
        "=192.0.2.7",
        "a\0b",
        "fe80::1%eth0"
      })
  void whatIsNotAHostIsRefused(String entry) {
    assertThatThrownBy(() -> SshTargets.parse("--nodes", "n1," + entry))
        .isInstanceOf(UsageException.class)
        .hasMessageStartingWith("--nodes: ");
  }

  @Test
  void aRepeatOrAnEmptyListIsRefused() {
    assertThatThrownBy(() -> SshTargets.parse("--nodes", "a,b,me@A"))
        .hasMessageContaining("A twice");
    assertThatThrownBy(() -> SshTargets.parse("--nodes", " , ")).hasMessageContaining("no host");
  }
}
