package seriatim.harness.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import seriatim.harness.api.UsageException;

class CheckCommandTest {
  private static final String WRITE = "{:type :ok :process 0 :f :write :value 1}\n";
  private static final String STALE = WRITE + "{:type :ok :process 1 :f :read :value nil}\n";
  private static final String INVALID = "{:type :ok :process 0 :f :read :value \"é\"}\n";

  @TempDir Path folder;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private InputStream in = new ByteArrayInputStream(STALE.getBytes(UTF_8));

  @Test
  void isACommandOfTheProgram() {
    assertThat(Main.commandLine("check").getSubcommands()).containsKey("check");
  }

  @Test
  void everyFileGetsALineAndTheWorstSetsTheExitCode() throws IOException {
    String valid = file("valid", WRITE);
    String invalid = file("invalid", INVALID);
    String unknown = file("unknown", "");
    String bad = file("bad", WRITE + "{:process 0}\n");
    String missing = folder.resolve("missing").toString();
    assertThat(check(bad, valid, missing, invalid, unknown)).isEqualTo(254);
    assertThat(out.toString(UTF_8).lines())
        .containsExactly(
            "error\t" + bad,
            "valid\t" + valid,
            "error\t" + missing,
            "invalid\t" + invalid,
            "unknown\t" + unknown);
    assertThat(err.toString(UTF_8))
        .contains(bad + ":2: the event has no :type", "no such file", "\"é\"");
    assertThat(check(unknown, invalid, valid)).isEqualTo(1);
    assertThat(check(valid, unknown)).isEqualTo(2);
    assertThat(check(valid)).isZero();
  }

  @Test
  void optionsChangeTheQuestion() throws IOException {
    assertThat(check("-")).isZero();
    assertThat(check("--model", "linearizable", file("stale", STALE))).isEqualTo(1);
    assertThat(check("--initial", "\"é\"", file("initial", INVALID))).isZero();
  }

  @Test
  void plainArgumentsNeedNoParserAndMeanTheSame() throws IOException {
    String stale = file("stale", STALE);
    assertThat(CheckCommand.ofPlain(List.of("check", stale)).map(CheckCommand::call)).hasValue(0);
    assertThat(
            CheckCommand.ofPlain(List.of("check", "--model", "linearizable", stale))
                .map(CheckCommand::call))
        .hasValue(1);
    for (String other :
        List.of(
            "check",
            "test f",
            "check -",
            "check --model linearizable",
            "check --model strict f",
            "check f --model linearizable",
            "check --model sequential --initial 0 f")) {
      assertThat(CheckCommand.ofPlain(List.of(other.split(" ", -1)))).as(other).isEmpty();
    }
  }

  @Test
  void flagsSettleWhatAFileMeans() throws IOException {
    String joined = file("joined", "[1 :ok :read nil 9]\n[0 :ok :write 1 2]\n");
    assertThat(check("--model", "linearizable", joined)).isEqualTo(254);
    assertThat(err.toString(UTF_8)).contains("--order time");
    assertThat(check("--model", "linearizable", "--order", "time", joined)).isEqualTo(1);
    assertThat(check("--model", "linearizable", "--order", "file", joined)).isZero();
    assertThat(check("--unknown-initial", file("used", INVALID))).isZero();
    assertThat(
            check("--field", "process=who", file("who", "{:type :ok :who 0 :f :write :value 1}")))
        .isZero();
    assertThatThrownBy(() -> check("--field", "who=x", "-")).hasMessageContaining("not a field");
    assertThatThrownBy(() -> check("--initial", "0", "--unknown-initial", "-"))
        .hasMessageContaining("not both");
  }

  @Test
  void anAdaptersErrorOnAReadIsNoEvidence() throws IOException {
    String text = WRITE + "{:type :fail :process 0 :f :read :value nil :error :not-found}\n";
    String history = file("run/history.edn", text);
    assertThat(check(history)).isEqualTo(1);
    assertThat(check("--ignore-failures", history)).isZero();
    file("run/test.json", "{}");
    assertThat(check(history, folder.resolve("run").toString())).isZero();
  }

  @Test
  void eachInputGetsAReportAndNoneOutlivesAnError() throws IOException {
    String reports = folder.resolve("reports").toString();
    String first = file("a/h.edn", WRITE);
    assertThat(check("--report", reports, "--initial", "0", first, file("b/h.edn", INVALID)))
        .isEqualTo(1);
    assertThat(Path.of(reports, "h.edn.html"))
        .content(UTF_8)
        .contains("<title>valid: h.edn", "check --initial=0 " + first);
    assertThat(Path.of(reports, "h.edn.2.html")).content(UTF_8).contains("<title>invalid: h.edn");
    assertThat(check("--report", reports, file("c/h.edn", "{:process 0}\n"))).isEqualTo(254);
    assertThat(Path.of(reports, "h.edn.html")).doesNotExist();
  }

  @Test
  void aReportThatCannotBeWrittenLeavesTheVerdict() throws IOException {
    Files.createDirectories(folder.resolve("h.html/in-the-way"));
    assertThat(check("--report", folder.toString(), file("h", INVALID))).isEqualTo(1);
    assertThat(err.toString(UTF_8)).contains("cannot write", "h.html");
  }

  @Test
  void inputsWithOneNameKeepTheirOwnProofs() throws IOException {
    Path proofs = folder.resolve("new/proofs");
    check("--proofs", proofs.toString(), file("a/h.edn", WRITE), file("b/h.edn", INVALID), "-");
    assertThat(proofs.resolve("h.edn.proof.json")).content().contains("\"order\": [0]");
    assertThat(proofs.resolve("h.edn.2.proof.json")).content().contains("\"core\": [0]");
    assertThat(proofs.resolve("stdin.proof.json")).content().contains("\"order\": [1, 0]");
    assertThat(err.toString(UTF_8)).contains("h.edn.2.proof.json");
  }

  @Test
  void anOldProofDoesNotOutliveAnError() throws IOException {
    check("--proofs", folder.toString(), file("h.edn", WRITE));
    check("--proofs", folder.toString(), file("h.edn", "{:process 0}"));
    assertThat(folder.resolve("h.edn.proof.json")).doesNotExist();
  }

  @Test
  void aPipeThatStallsRunsOutOfTime() throws IOException {
    try (PipedOutputStream silent = new PipedOutputStream()) {
      in = new PipedInputStream(silent);
      assertThat(check("--time-limit", "0.05", "-")).isEqualTo(2);
      assertThat(err.toString(UTF_8)).contains("time ran out while reading");
    }
  }

  @Test
  void aFileNameCannotForgeALine() throws IOException {
    check(file("a\nvalid\tb", INVALID));
    assertThat(out.toString(UTF_8).lines()).singleElement().asString().startsWith("invalid\t");
  }

  @Test
  void badOptionsAreRefused() {
    assertThatThrownBy(() -> check("--time-limit", "0", "-")).isInstanceOf(UsageException.class);
    assertThatThrownBy(() -> check("--initial", "[1", "-")).hasMessageContaining("--initial");
    assertThatThrownBy(() -> check("-", "-")).hasMessageContaining("only once");
  }

  private int check(String... args) {
    CheckCommand command =
        new CheckCommand(in, new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8));
    new CommandLine(command).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(args);
    return command.call();
  }

  private String file(String name, String content) throws IOException {
    Path path = folder.resolve(name);
    Files.createDirectories(path.getParent());
    return Files.writeString(path, content).toString();
  }
}
