package seriatim.harness.gate;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import seriatim.checker.Verdict;

/** Each step is a line of shell, with its store as $store and a shared folder as $shared. */
class GateTest {
  @TempDir Path folder;

  private Judgement run(String... lanes) throws Exception {
    Path launcher = folder.resolve("launcher");
    Files.writeString(launcher, "#!/bin/sh\nshared=$(dirname \"$0\") store=$4\neval \"$2\"\n");
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
    List<Lane> all = new ArrayList<>();
    for (String script : lanes) {
      GateStep step = new GateStep("part", "step", List.of("sh", script), true, false);
      all.add((number, left) -> number == 0 ? Optional.of(step) : Optional.empty());
    }
    return new Gate(launcher, folder, Duration.ofSeconds(1), new PrintWriter(Writer.nullWriter()))
        .run(all);
  }

  private static String reaching(String counts, String notTried) {
    return "echo '{\"format\":1,\"counts\":{%s},\"not-tried\":[%s]}' >$store/reached.json;"
        .formatted(counts, notTried);
  }

  @Test
  void theFirstFailureEndsTheOtherStepsAndGivesItsOwnRerunCommand() throws Exception {
    Judgement judgement =
        run(
            "echo $$ >$shared/new; mv $shared/new $shared/pid; exec sleep 600",
            "until [ -f $shared/pid ]; do sleep 0.05; done; echo 'Rerun:  again <now>'; exit 1");
    assertThat(judgement.verdict()).contains(Verdict.INVALID);
    assertThat(judgement.conclusion()).startsWith("Rerun:  again <now>\nINVALID");
    assertThat(judgement.junitXml()).contains("failures=\"1\"", "again &lt;now");
    long pid = Long.parseLong(Files.readString(folder.resolve("pid")).strip());
    assertThat(ProcessHandle.of(pid)).isEmpty();
  }

  @Test
  void aSituationMustBeReachedBySomeStep() throws Exception {
    Judgement judgement =
        run(reaching("\"a\":0,\"b\":0", ""), reaching("\"a\":2,\"b\":0,\"c\":1", ""));
    assertThat(judgement.verdict()).contains(Verdict.UNKNOWN);
    assertThat(judgement.conclusion()).contains("never happened: b.");
  }

  @Test
  void anUnknownStepGetsOneMoreTry() throws Exception {
    assertThat(run("mkdir $shared/once && exit 2; exit 0").verdict()).contains(Verdict.VALID);
    assertThat(run("exit 0", "exit 2").verdict()).contains(Verdict.UNKNOWN);
  }

  @Test
  void aStepThatDoesNotApplyIsNamedAsNotTried() throws Exception {
    Judgement judgement = run("exit 0", reaching("", "\"no fit\"") + "exit 2");
    assertThat(judgement.verdict()).contains(Verdict.VALID);
    assertThat(judgement.summary()).contains("Not tried: no fit");
    assertThat(judgement.junitXml()).contains("skipped=\"1\"");
  }

  @Test
  void anErrorIsNoVerdict() throws Exception {
    Judgement judgement = run("exit 254");
    assertThat(judgement.verdict()).isEmpty();
    assertThat(judgement.hadBadInput()).isTrue();
    assertThat(run("exit 255").verdict()).isEmpty();
  }
}
