package seriatim.harness.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import seriatim.checker.Verdict;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/** Run folders as real runs left them. Every later release must judge them the same. */
class RunFormatsTest {
  @TempDir Path folder;

  @Test
  void formatOneOpensWhole() throws IOException {
    Results results = analyse("run-format-1");
    assertThat(results.verdict()).isEqualTo(Verdict.VALID);
    assertThat(results.description().headline())
        .isEqualTo(
            "scabd abd on 3 nodes (local processes), workload mixed, nemesis partition-one,kill-one, seed 3");
    assertThat(results.description().promises().singleWriter()).contains("n1");
    assertThat(results.proofs()).containsOnlyKeys("sequential", "linearizable", "logical-time");
    assertThat(results.counts())
        .extracting(Counts::ok, Counts::fail, Counts::timeouts)
        .containsExactly(185L, 3L, 2L);
    assertThat(results.timeline().windows())
        .extracting(window -> window.fault().kind())
        .containsExactlyInAnyOrder(FaultKind.PARTITION_ONE, FaultKind.KILL_ONE);
  }

  @Test
  void formatTwoOpensWhole() throws IOException {
    Results results = analyse("run-format-2");
    assertThat(results.verdict()).isEqualTo(Verdict.VALID);
    assertThat(results.findings()).extracting(Finding::name).contains("max-lag", "lost-writes");
    assertThat(results.untried().get(0)).startsWith("no delay: that needs a kernel with netem");
    assertThat(results.counts())
        .extracting(Counts::ok, Counts::fail, Counts::info)
        .containsExactly(156L, 149L, 7L);
    assertThat(results.timeline().windows())
        .extracting(window -> window.fault().kind())
        .containsExactly(FaultKind.DISK_STALL_CUT, FaultKind.PARTITION_ONE);
  }

  private Results analyse(String fixture) throws IOException {
    for (String name : List.of("test.json", "history.edn")) {
      try (InputStream file = getClass().getResourceAsStream("/" + fixture + "/" + name)) {
        Files.copy(file, folder.resolve(name));
      }
    }
    return Analysis.of(RunFolder.open(folder));
  }
}
