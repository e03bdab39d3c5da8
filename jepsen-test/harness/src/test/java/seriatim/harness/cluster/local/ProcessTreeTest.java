package seriatim.harness.cluster.local;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import seriatim.harness.cluster.Host;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.store.RunFolder;

/**
 * A node is its whole process tree. Every kind of cluster has the same agent, so one kind shows it.
 */
@Timeout(120)
class ProcessTreeTest {
  /**
   * The daemon has left its parent, its session and its environment by the time it gives its id.
   */
  private static final String LAUNCHER =
      "(env -i setsid sh -c 'echo $$ >next; mv next daemon; exec sleep 600' &)";

  @TempDir Path folder;
  private TestCluster cluster;
  private Host host;

  @BeforeEach
  void open() throws IOException {
    cluster = LocalCluster.provider(1).open(new RunFolder(folder), List.of(), Set.of());
    host = cluster.hosts().get(0);
  }

  @AfterEach
  void close() throws IOException {
    cluster.close();
  }

  private String startDaemon() throws Exception {
    host.start(List.of("sh", "-c", LAUNCHER + "; sleep 600"));
    return awaitDaemon();
  }

  private String awaitDaemon() throws Exception {
    Path pid = folder.resolve("n1/work/daemon");
    while (!Files.exists(pid)) {
      Thread.sleep(5);
    }
    return Files.readString(pid).strip();
  }

  /** The state's letter in /proc, or Z for a process that is gone. */
  private static char state(String pid) {
    try {
      String stat = Files.readString(Path.of("/proc", pid, "stat"));
      return stat.charAt(stat.lastIndexOf(')') + 2);
    } catch (IOException gone) {
      return 'Z';
    }
  }

  @Test
  void pauseResumeAndKillReachADaemon() throws Exception {
    String daemon = startDaemon();
    assertThat(host.pause()).isTrue();
    assertThat(state(daemon)).isIn('T', 'D');
    host.resume();
    assertThat(state(daemon)).isNotIn('T', 'Z');
    assertThat(host.pause()).isTrue();
    assertThat(host.kill()).isTrue();
    assertThat(state(daemon)).isEqualTo('Z');
    assertThat(host.ownExit()).isEmpty();
    assertThat(host.kill()).isFalse();
  }

  @Test
  void theCleanUpReachesADaemon() throws Exception {
    String daemon = startDaemon();
    cluster.close();
    assertThat(state(daemon)).isEqualTo('Z');
    assertThat(folder.resolve("n1/work")).doesNotExist();
  }

  @Test
  void aDaemonOfTheSetUpOutlastsTheNodeButNotAWipeOrTheRun() throws Exception {
    host.run(List.of("sh", "-c", LAUNCHER));
    String first = awaitDaemon();
    host.start(List.of("sleep", "600"));
    assertThat(host.kill()).isTrue();
    assertThat(state(first)).isNotEqualTo('Z');
    host.wipe();
    assertThat(state(first)).isEqualTo('Z');

    host.run(List.of("sh", "-c", LAUNCHER));
    String second = awaitDaemon();
    assertThat(state(second)).isNotEqualTo('Z');
    cluster.close();
    assertThat(state(second)).isEqualTo('Z');
  }

  @Test
  void strikingAProcessThatHasExitedHasNoEffect() throws Exception {
    host.start(List.of("sh", "-c", "exit 3"));
    while (host.ownExit().isEmpty()) {
      Thread.sleep(5);
    }
    assertThat(host.kill()).isFalse();
    assertThat(host.pause()).isFalse();
    assertThat(host.ownExit()).hasValue(3);
  }

  @Test
  void argumentsAndNamesStayData() throws IOException {
    String text = "$(touch x); 'a' \"b\" *";
    host.write(text, text);
    host.run(List.of("cat", text));
    assertThat(folder.resolve("n1/node.log")).hasContent(text);
  }
}
