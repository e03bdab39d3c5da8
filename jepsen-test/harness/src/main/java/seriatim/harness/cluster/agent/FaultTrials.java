package seriatim.harness.cluster.agent;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
              "that needs nftables in the kernel, and the right to use it (in a container, NET_ADMIN)"),
          new ToolTrial(
              "try_delay",
              List.of(FaultKind.Family.DELAY),
              "that needs a kernel with netem, prio and u32"),
          new ToolTrial(
              "try_reset",
              List.of(FaultKind.Family.RESET),
              "that needs a kernel with CONFIG_INET_DIAG_DESTROY, for ss --kill"),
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
        Parallel.map(machines, machine -> tryAll(machine, known.keySet()))
            .forEach(found -> found.forEach(obstacles::putIfAbsent));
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

  private static Map<FaultKind.Family, String> tryAll(Machine machine, Set<FaultKind.Family> known)
      throws IOException {
    Map<FaultKind.Family, String> found = new EnumMap<>(FaultKind.Family.class);
    for (ToolTrial trial : TRIALS) {
      Output result =
          known.containsAll(trial.families()) ? new Output(0, "") : machine.call(trial.verb());
      if (!result.ok()) {
        String said =
            Output.oneLine(result.text().lines().findFirst().orElse("status " + result.status()));
        trial.families().stream()
            .filter(family -> !family.needsDisk() || machine.needsDisk(family))
            .forEach(
                family ->
                    found.put(family, trial.need() + " (" + machine.label() + ": " + said + ")"));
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
