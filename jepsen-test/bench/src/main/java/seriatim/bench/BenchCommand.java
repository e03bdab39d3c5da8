package seriatim.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.harness.api.UsageException;
import seriatim.harness.cli.Seconds;
import seriatim.harness.cli.Subcommand;
import seriatim.harness.run.ExitGuard;
import seriatim.harness.store.Json;
import seriatim.harness.store.RunFolder;

/** {@code seriatim bench}. */
@Command(name = "bench", description = "Measure systems side by side, each on three local nodes.")
public final class BenchCommand implements Subcommand {
  private static final int FORMAT = 1;

  @Spec private CommandSpec spec;

  @Option(
      names = "--systems",
      paramLabel = "A,B",
      description =
          "Default: sc-abd,mw-abd,abd,zookeeper. Your own is ./FOLDER, SYSTEM or SYSTEM:ALGORITHM.")
  private String systems = "sc-abd,mw-abd,abd,zookeeper";

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Set an option of each system that has it.")
  private List<String> assignments = new ArrayList<>();

  @Option(
      names = "--scenarios",
      paramLabel = "A,B",
      description = "Default: ${DEFAULT-VALUE}. Also restart and memory, which take minutes.")
  private String scenarios = "write-latency,read-latency,writes,mixed,reads,failover,rounds";

  @Option(
      names = "--duration",
      paramLabel = "S",
      converter = Seconds.class,
      description = "Seconds of one repeat of writes, mixed or reads. Default: 4.")
  private Duration duration = Duration.ofSeconds(4);

  @Option(
      names = "--warm-up",
      paramLabel = "S",
      converter = Seconds.class,
      description = "Seconds of load before a cluster's throughput is measured. Default: 60.")
  private Duration warmUp = Duration.ofSeconds(60);

  @Option(names = "--repeats", paramLabel = "N", description = "Of each scenario. Default: 3.")
  private int repeats = 3;

  @Option(
      names = "--clients",
      paramLabel = "N",
      description = "For writes, mixed and reads. Default: 64.")
  private int clients = 64;

  @Option(
      names = "--registers",
      paramLabel = "N",
      description = "How many the restart scenario stores. Default: 1000000.")
  private int registers = 1_000_000;

  @Option(
      names = "--soak",
      paramLabel = "S",
      converter = Seconds.class,
      description = "Seconds of the memory scenario. Default: 600.")
  private Duration soak = Duration.ofMinutes(10);

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "Where results are kept, and the disk that the nodes sync to. Default: store.")
  private Path store = Path.of("store");

  @Option(names = "--json", description = "Print the results as JSON.")
  private boolean json;

  @Override
  @SuppressWarnings("try") // The guard only needs closing.
  public Integer call() throws IOException, InterruptedException {
    List<Contender> subjects =
        words(systems).stream().map(label -> Contender.named(label).taking(assignments)).toList();
    for (String assignment : assignments) {
      if (subjects.stream().noneMatch(subject -> subject.assignments().contains(assignment))) {
        throw new UsageException("--set " + assignment + " names no option of these systems");
      }
    }
    Plan plan = plan();
    if (plan.scenarios().equals(List.of(Experiment.ROUNDS))
        && subjects.stream().noneMatch(Contender::isReferenceNode)) {
      throw new UsageException("only sc-abd, mw-abd and abd count their rounds");
    }
    subjects.forEach(subject -> BenchCluster.requireSupport(subject.system(), plan));
    Map<String, String> builds = new LinkedHashMap<>();
    subjects.forEach(
        subject -> builds.put(subject.label(), subject.configure(BenchCluster.MEMBERS).build()));

    Path folder = RunFolder.createFor("bench", store, Instant.now());
    PrintWriter err = spec.commandLine().getErr();
    Measurements results = new Measurements();
    try (ExitGuard guard = new ExitGuard(err)) {
      List<ExperimentRunner> trials =
          subjects.stream()
              .map(each -> new ExperimentRunner(plan, each, folder, results, err))
              .toList();
      ExperimentRunner.throughput(plan, trials);
      for (ExperimentRunner system : trials) {
        system.runAlone();
      }
    }

    Map<String, Object> data = results.toData();
    data.put("format", FORMAT);
    data.put("settings", settings());
    data.put("builds", builds);
    data.put("machine", machine());
    String document = Json.document(data);
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? document : "\n" + Tables.of(results));
    out.flush();
    err.println(
        "Saved, beside the nodes' logs: "
            + Files.writeString(folder.resolve("bench.json"), document));
    err.flush();
    return 0;
  }

  private Plan plan() {
    List<Experiment> chosen = words(scenarios).stream().map(Experiment::named).toList();
    if (chosen.contains(Experiment.MEMORY)) {
      Memory.requireSupport();
    }
    return new Plan(
        chosen,
        duration,
        warmUp,
        within("--repeats", repeats, 1000),
        within("--clients", clients, 1000),
        within("--registers", registers, 100_000_000),
        soak);
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put("duration_s", duration.toMillis() / 1e3);
    settings.put("warm_up_s", warmUp.toMillis() / 1e3);
    settings.put("repeats", repeats);
    settings.put("clients", clients);
    settings.put("value_bytes", Load.VALUE_BYTES);
    settings.put("restart_registers", registers);
    settings.put("soak_s", soak.toMillis() / 1e3);
    return settings;
  }

  private static String machine() {
    return "%s cores, %s %s, Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            Runtime.version());
  }

  private static List<String> words(String list) {
    return List.of(list.split(",", -1)).stream().map(String::strip).distinct().toList();
  }

  private static int within(String flag, int value, int max) {
    if (value < 1 || value > max) {
      throw new UsageException(flag + " must be from 1 to " + max + ", not " + value);
    }
    return value;
  }
}
