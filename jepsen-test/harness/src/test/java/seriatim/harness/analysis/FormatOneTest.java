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

/** A run folder of format 1, as a real run left it. Every later release must judge it the same. */
class FormatOneTest {
  @Test
  void opensWhole(@TempDir Path folder) throws IOException {
    for (String name : List.of("test.json", "history.edn")) {
      try (InputStream fixture = FormatOneTest.class.getResourceAsStream("/run-format-1/" + name)) {
        Files.copy(fixture, folder.resolve(name));
      }
    }
    Results results = Analysis.of(RunFolder.open(folder));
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
}
