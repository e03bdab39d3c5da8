package seriatim.harness.report;

import static org.assertj.core.api.Assertions.assertThat;
import static seriatim.harness.report.Embedded.column;
import static seriatim.harness.report.Embedded.objects;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import seriatim.checker.Verdict;
import seriatim.harness.analysis.Results;
import seriatim.harness.store.Fields;
import seriatim.harness.store.RunFolder;

class RunReportTest {
  private static final Instant ZERO = Instant.parse("2026-03-04T23:59:30.250Z");
  private static final int LINES = 10_000;

  @TempDir Path store;
  private RunFolder run;

  @BeforeEach
  void storeARun() throws IOException {
    run = Runs.invalid(store, "register", ZERO);
    Files.writeString(run.harnessLog(), ZERO + " " + RunFolder.TIME_ZERO + "\n");
  }

  @Test
  void theSummaryNamesTheReport() throws IOException {
    Path report = run.path().resolve("report.html");
    assertThat(Summary.of(Report.analyze(run), run)).contains("Report: " + report);
    assertThat(report).content().contains("<title>invalid: mock-register</title>");
  }

  @Test
  void theVerdictStandsWhenTheReportCannotBeWritten() throws IOException {
    Files.createDirectories(run.path().resolve("report.html/in-the-way"));
    Results results = Report.analyze(run);
    assertThat(results.verdict()).isEqualTo(Verdict.INVALID);
    assertThat(Summary.of(results, run)).contains("INVALID").doesNotContain("Report:");
  }

  @Test
  void aLongLogKeepsItsEndsAndTheLinesAroundTheAnomaly() throws IOException {
    log("n1", line -> ZERO.plusMillis(10L * line) + " at " + 10 * line + " ms");
    Fields log = logs().get(0);
    List<String> kept = column(log, "lines", 0);
    assertThat(log.number("total")).isEqualTo(LINES);
    assertThat(kept).contains("1", "4996", "5001", "5008", "" + LINES).hasSizeLessThan(100);
    int atTheWrite = kept.indexOf("5001");
    assertThat(column(log, "lines", 1).get(atTheWrite)).isEqualTo("50000000000");
    assertThat(column(log, "lines", 2).get(atTheWrite)).endsWith(" at 50000 ms");
  }

  @Test
  void aLogOfAnotherFormKeepsItsEndsWithinBounds() throws IOException {
    log("n1", line -> "Mar 4 " + "<".repeat(500));
    Files.write(run.nodeLog("n1"), new byte[] {(byte) 0xff, 0}, StandardOpenOption.APPEND);
    Fields log = logs().get(0);
    assertThat(column(log, "lines", 0)).contains("1", "" + (LINES + 1));
    assertThat(column(log, "lines", 1)).containsOnly("null");
    assertThat(Files.size(run.path().resolve(Report.FILE))).isLessThan(2_000_000);
  }

  @Test
  void aLinkInPlaceOfALogIsNotFollowed() throws IOException {
    Path elsewhere = Files.createDirectory(store.resolve("elsewhere"));
    Files.writeString(elsewhere.resolve("node.log"), "private");
    Files.createDirectory(run.path().resolve("n1"));
    Files.createSymbolicLink(run.nodeLog("n1"), elsewhere.resolve("node.log"));
    Files.createSymbolicLink(run.path().resolve("n2"), elsewhere);
    assertThat(logs()).extracting(log -> log.string("name")).containsExactly("the harness");
  }

  private void log(String node, IntFunction<String> line) throws IOException {
    Files.createDirectory(run.path().resolve(node));
    Files.write(run.nodeLog(node), IntStream.range(0, LINES).mapToObj(line).toList());
  }

  private List<Fields> logs() throws IOException {
    Report.analyze(run);
    return objects(Embedded.data(Files.readString(run.path().resolve(Report.FILE)), store), "logs");
  }
}
