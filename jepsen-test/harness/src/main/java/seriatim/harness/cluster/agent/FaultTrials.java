package seriatim.harness.cluster.agent;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Parallel;

/** Finds which faults machines cannot make, by trying the tool behind each. */
public final class FaultTrials {

  /**
   * One of the agent's trials.
   *
   * @param need what the faults need, and how to get it
   */
  private record ToolTrial(String verb, List<FaultKind.Family> families, String need) {}

  private static final List<ToolTrial> TRIALS =
      List.of(
          new ToolTrial(
              "try_drop",
              List.of(FaultKind.Family.PARTITION, FaultKind.Family.LOSS),
              "that needs nftables in the kernel, and the right to use it: sudo must allow nft, and a container needs NET_ADMIN"),
          new ToolTrial(
              "try_delay",
              List.of(FaultKind.Family.DELAY),
              "that needs a kernel with netem, prio and u32"),
          new ToolTrial(
              "try_reset",
              List.of(FaultKind.Family.RESET),
              "that needs ss --kill, and so a kernel with CONFIG_INET_DIAG_DESTROY, and in a container NET_ADMIN"),
          new ToolTrial(
              "try_disk",
              FaultKind.Family.GENERAL.stream().filter(FaultKind.Family::needsDisk).toList(),
              "that needs loop devices, ext4, and the packages e2fsprogs, mount, util-linux and perl-base"));

  private FaultTrials() {}

  /**
   * The obstacles on some machines, which {@code connect} has to connect. They are closed
   * afterwards.
   *
   * @param source makes machines for the trials alone, whose logs go into a scratch folder
   * @param known obstacles that need no trial
   */
  public static Map<FaultKind.Family, String> run(
      Function<RunFolder, List<Machine>> source,
      Parallel.Action<List<Machine>> connect,
      Map<FaultKind.Family, String> known) {
    Map<FaultKind.Family, String> obstacles = new EnumMap<>(FaultKind.Family.class);
    obstacles.putAll(known);
    try {
      Path scratch = Files.createTempDirectory("seriatim-trials-");
      List<Machine> machines = source.apply(new RunFolder(scratch));
      try {
        connect.apply(machines);
        for (ToolTrial trial : TRIALS) {
          if (!known.keySet().containsAll(trial.families())) {
            tryOn(machines, trial).forEach(obstacles::putIfAbsent);
          }
        }
      } finally {
        AgentCluster.close(machines);
        delete(scratch);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    } catch (InterruptedException e) {
      throw new UncheckedIOException(new InterruptedIOException("interrupted"));
    }
    return obstacles;
  }

  /** Each obstacle names all the machines that have it. */
  private static Map<FaultKind.Family, String> tryOn(List<Machine> machines, ToolTrial trial)
      throws IOException {
    List<Output> results = Parallel.map(machines, machine -> machine.call(trial.verb()));
    Map<FaultKind.Family, String> found = new EnumMap<>(FaultKind.Family.class);
    for (FaultKind.Family family : trial.families()) {
      List<String> failures = new ArrayList<>();
      for (int i = 0; i < machines.size(); i++) {
        Output result = results.get(i);
        if (!result.ok() && (!family.needsDisk() || machines.get(i).needsDisk(family))) {
          String said = result.text().lines().findFirst().orElse("status " + result.status());
          failures.add(machines.get(i).label() + ": " + Output.oneLine(said));
        }
      }
      if (!failures.isEmpty()) {
        found.put(family, trial.need() + " (" + String.join("; ", failures) + ")");
      }
    }
    return found;
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
