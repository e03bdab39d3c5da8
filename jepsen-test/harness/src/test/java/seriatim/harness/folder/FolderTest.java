package seriatim.harness.folder;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.store.RunFolder;

class FolderTest {
  @TempDir Path root;

  private static void awaitGone(Path pidFile) throws Exception {
    Path stat = Path.of("/proc", Files.readString(pidFile).strip(), "cmdline");
    for (int polls = 0; stat.toFile().exists() && polls < 6000; polls++) {
      try {
        if (Files.readAllBytes(stat).length == 0) {
          return; // It is dead, and waits for a parent to notice.
        }
      } catch (IOException gone) {
        return;
      }
      Thread.sleep(10);
    }
    assertThat(stat).doesNotExist();
  }

  @Test
  void aFolderWorksAsPeopleReallySaveIt() throws Exception {
    Path folder = root.resolve(".my store v1.2");
    OneNode.write(folder, "");
    Files.writeString(
        folder.resolve("system.toml"),
        ("\uFEFF" + OneNode.TOML + "[options]\nsync-mode = 5\nnote = \"\"\n")
            .replace("\n", "\r\n"));
    OneNode.script(
        Files.createDirectories(folder.resolve("deep/er")).resolve("run"),
        "\uFEFF#!/bin/sh\nenv | grep ^SERIATIM_ | sort\nls -A \"$SERIATIM_DATA\" && cat outside && : >\"$SERIATIM_DATA/up\" && exec sleep 600\n");
    Files.delete(folder.resolve("start"));
    Files.createSymbolicLink(folder.resolve("start"), Path.of("deep/er/run"));
    Files.writeString(root.resolve("built"), "from outside\n");
    Files.createSymbolicLink(folder.resolve("outside"), Path.of("../built"));
    Files.createSymbolicLink(folder.resolve("up"), Path.of(".."));
    Files.createSymbolicLink(folder.resolve("dangling"), Path.of("nowhere"));
    assertThat(new FolderSystem(folder).name()).isEqualTo("my-store-v1.2");

    Path run = Files.createDirectories(folder.resolve("store/20260101T000000.000Z"));
    try (OneNode one = new OneNode(folder, run, 30, 60, "note=$(a) 'b'")) {
      one.nodes.bringUp();
      assertThat(one.nodes.haveCas()).isFalse();
      assertThat(run.resolve("n1/work/system/store")).isEmptyDirectory();
      assertThat(Files.isSymbolicLink(run.resolve("n1/work/system/outside"))).isFalse();
      for (int polls = 0; polls < 6000 && !Files.exists(run.resolve("n1/work/data/up")); polls++) {
        Thread.sleep(10);
      }
    }
    assertThat(log(run))
        .contains(
            "SERIATIM_ADDRESS=127.0.0.1\n",
            "SERIATIM_NODE=n1\n",
            "SERIATIM_NODES=n1=127.0.0.1\n",
            "SERIATIM_OPTION_NOTE=$(a) 'b'\nSERIATIM_OPTION_SYNC_MODE=5\nfrom outside");
    assertThat(run.resolve("clients/work")).doesNotExist();
  }

  private static String log(Path run) throws IOException {
    return Files.readString(new RunFolder(run).nodeLog("n1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '~',
      textBlock =
          """
          sleep 600                 # 0.5 # timeout
          yes '{"type":"ok"}'       # 30  # more than one line
          cat /dev/zero             # 30  # not JSON
          echo why >&2; exit 4      # 30  # exited with status 4: why
          head -c 9M /dev/zero >&2; exit 5 # 30 # exited with status 5
          """)
  void aClientThatMisbehavesCostsOneOperationAndLeavesNothing(
      String misdeed, double opSeconds, String error) throws Exception {
    Path folder = root.resolve("store");
    Path daemon = root.resolve("daemon");
    OneNode.write(
        folder,
        "if [ $key = bad ]; then (setsid sleep 600 & echo $! >'"
            + daemon
            + "'); "
            + misdeed
            + "; fi");
    try (OneNode one = new OneNode(folder, root, opSeconds, 60)) {
      try (Client client = one.nodes.client()) {
        Completion completion = client.write("n1", "bad", "1");
        assertThat(completion.type()).isEqualTo(Completion.Type.INFO);
        assertThat(completion.error()).contains(error);
      }
      if (daemon.toFile().length() > 0) {
        awaitGone(daemon);
      }
      assertThat(one.nodes.awaitRecovery(Duration.ofMinutes(1))).isEmpty();
      assertThat(Files.size(one.run.clientLog())).isLessThan(3 << 20);
    }
  }

  @Test
  void onlyTheContractsWordsAreEvidenceOfARefusal() throws Exception {
    assertThat(Replies.parse("cas", "{\"type\":\"fail\",\"error\":\"mismatch\"}").error())
        .isEqualTo(Completion.MISMATCH);
    assertThat(Replies.parse("cas", "{\"type\":\"fail\",\"error\":\"not found\"}").error())
        .isEqualTo("failed: not found");
    assertThat(Replies.parse("read", "{\"value\": 4, \"type\": \"ok\", \"more\": []}").value())
        .isEqualTo("4");
  }
}
