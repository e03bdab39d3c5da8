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

/** A run folder of format 2, as a real run left it. Every later release must judge it the same. */
class FormatTwoTest {
  @Test
  void opensWhole(@TempDir Path folder) throws IOException {
    for (String name : List.of("test.json", "history.edn")) {
      try (InputStream fixture = FormatTwoTest.class.getResourceAsStream("/run-format-2/" + name)) {
        Files.copy(fixture, folder.resolve(name));
      }
    }
    Results results = Analysis.of(RunFolder.open(folder));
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
}
