package seriatim.harness.gate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import seriatim.checker.Verdict;
import seriatim.harness.report.suite.JunitXml;
import seriatim.harness.run.TestRun;
import seriatim.harness.store.Reached;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Shell;

/**
 * A step that has been run, and what came of it.
 *
 * @param status the command's exit status
 * @param output all that it printed
 */
record Attempt(
    GateStep step,
    int status,
    Optional<Verdict> verdict,
    String output,
    Reached reached,
    Duration took) {
  private static final List<Verdict> BY_STATUS =
      List.of(Verdict.VALID, Verdict.INVALID, Verdict.UNKNOWN);
  private static final int TOOL_FAILED = 255;
  private static final String RERUN = "Rerun:  ";

  /** Runs the step with {@code folder} as its store. An interrupt ends it. */
  static Attempt of(GateStep step, Path launcher, Path folder)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(step.yields() ? List.of("nice", "-n", "19") : List.of());
    command.add(launcher.toString());
    command.addAll(step.arguments());
    command.addAll(List.of("--store", folder.toString()));
    Path output = Files.createDirectories(folder).resolve("output.txt");
    long start = System.nanoTime();
    int status;
    try (Child child = new Child(command, output)) {
      status = child.await();
    }
    Duration took = Duration.ofNanos(System.nanoTime() - start);
    Optional<Verdict> verdict = Optional.empty();
    if (status < BY_STATUS.size()) {
      verdict = Optional.of(BY_STATUS.get(status));
    } else if (status == TOOL_FAILED && neverServed(folder)) {
      verdict = Optional.of(Verdict.INVALID);
    }
    return new Attempt(
        step,
        status,
        verdict,
        new String(Files.readAllBytes(output), UTF_8),
        reached(folder),
        took);
  }

  /** To {@code test} alone that is an error, but a release whose nodes do not come up is bad. */
  private static boolean neverServed(Path store) throws IOException {
    Path log = new RunFolder(store.resolve("latest")).harnessLog();
    String text = Files.exists(log) ? new String(Files.readAllBytes(log), UTF_8) : "";
    return text.contains(TestRun.STARTING) && !text.contains(RunFolder.TIME_ZERO);
  }

  private static Reached reached(Path store) throws IOException {
    Reached all = Reached.NOTHING;
    try (Stream<Path> files = Files.find(store, 3, (path, unused) -> path.endsWith(Reached.FILE))) {
      for (Path file : files.toList()) {
        all = all.plus(Reached.read(file));
      }
    }
    RunFolder run = new RunFolder(store.resolve("latest"));
    if (RunFolder.isRun(run.path())) {
      List<String> impossible = new ArrayList<>();
      run.description().obstacles().forEach((fault, why) -> impossible.add(fault + ": " + why));
      all = all.plus(new Reached(Map.of(), impossible));
    }
    return all;
  }

  boolean is(Verdict wanted) {
    return verdict.equals(Optional.of(wanted));
  }

  /** Whether the step found that it does not apply, and said why. */
  boolean wasNotTried() {
    return is(Verdict.UNKNOWN)
        && reached.counts().isEmpty()
        && ownRerun().isEmpty()
        && !reached.notTried().isEmpty();
  }

  String outcome() {
    return wasNotTried() ? "not tried" : verdict.map(Verdict::toString).orElse("error");
  }

  String title() {
    return step.part().equals(step.name()) ? step.part() : step.part() + ": " + step.name();
  }

  /** The command that repeats it: the narrowest that the step printed, or else its own. */
  String rerun() {
    return ownRerun()
        .orElse(
            Shell.quote(System.getProperty("seriatim.command", "./seriatim"))
                + " "
                + Shell.join(step.arguments()));
  }

  private Optional<String> ownRerun() {
    return output
        .lines()
        .filter(line -> line.startsWith(RERUN))
        .map(line -> line.substring(RERUN.length()))
        .findFirst();
  }

  JunitXml.Case toCase() {
    String last = output.lines().reduce("", (earlier, line) -> line.isBlank() ? earlier : line);
    return new JunitXml.Case(
        "gate." + step.part(),
        String.join(" ", step.arguments()),
        outcome(),
        last,
        ownRerun().isPresent() ? output : output + RERUN + rerun(),
        took);
  }
}
