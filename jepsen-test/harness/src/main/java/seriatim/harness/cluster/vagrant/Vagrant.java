package seriatim.harness.cluster.vagrant;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.cluster.ssh.SshOptions;
import seriatim.harness.cluster.ssh.SshProvider;
import seriatim.harness.cluster.ssh.SshTarget;
import seriatim.harness.cluster.ssh.SshTargets;

/** Asks Vagrant which VMs a Vagrantfile has made, and how to reach them. */
public final class Vagrant {
  private static final Duration RETRY_PAUSE = Duration.ofMillis(500);

  private final Path folder;
  private final Map<String, String> environment;
  private final Hypervisor.Tools tools;

  Vagrant(Path folder, Map<String, String> environment, Hypervisor.Tools tools) {
    this.folder = folder;
    this.environment = environment;
    this.tools = tools;
  }

  /**
   * The VMs of the Vagrantfile in {@code VAGRANT_CWD}, or else in {@code ./vagrant}, in the current
   * folder, or in the checkout that this program was built in.
   *
   * @throws UsageException unless some VMs exist and all of those are running
   */
  public static ClusterProvider find(Duration timeout, int basePort, boolean leaveRunning) {
    if (!isOnPath("vagrant")) {
      throw new UsageException(
          "--vagrant needs Vagrant, and `vagrant` is not on the PATH. Install it (apt-get install vagrant)"
              + " and make the VMs as docs/clusters.md says, or leave --vagrant out to test on this machine.");
    }
    Path folder = folder();
    Hypervisor.Tools tools =
        command -> {
          if (!isOnPath(command.get(0))) {
            throw new IOException("`" + command.get(0) + "` is not on the PATH");
          }
          ProcessBuilder program = new ProcessBuilder(command).directory(folder.toFile());
          program.environment().put("VAGRANT_CWD", folder.toString());
          program.environment().put("VAGRANT_CHECKPOINT_DISABLE", "1");
          if (!command.get(0).equals("vagrant")) {
            program.environment().put("LC_ALL", "C");
          }
          return Output.of(program, timeout, SshOptions.IF_SLOW);
        };
    try {
      return new Vagrant(folder, System.getenv(), tools).provider(timeout, basePort, leaveRunning);
    } catch (IOException e) {
      throw new UsageException("--vagrant: " + e.getMessage());
    }
  }

  private static boolean isOnPath(String program) {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(":", -1))
        .map(folder -> Path.of(folder).resolve(program))
        .anyMatch(file -> Files.isRegularFile(file) && Files.isExecutable(file));
  }

  private static Path folder() {
    String chosen = System.getenv().getOrDefault("VAGRANT_CWD", "");
    Path home = Path.of(System.getProperty("seriatim.home", "target/home"));
    Stream<Path> places =
        chosen.isEmpty()
            ? Stream.of(Path.of("vagrant"), Path.of(""), home.resolve("../../vagrant"))
            : Stream.of(Path.of(chosen));
    return places
        .map(place -> place.toAbsolutePath().normalize())
        .filter(place -> Files.isRegularFile(place.resolve("Vagrantfile")))
        .findFirst()
        .orElseThrow(
            () ->
                new UsageException(
                    "--vagrant finds no Vagrantfile. Set VAGRANT_CWD to the folder that has it."));
  }

  ClusterProvider provider(Duration timeout, int basePort, boolean leaveRunning)
      throws IOException {
    String status = ask("status", List.of());
    Map<String, String> states = column(status, "state");
    states.values().removeIf("not_created"::equals);
    if (states.isEmpty()) {
      throw new UsageException("--vagrant finds no VMs. Run `vagrant up` in " + folder + ".");
    }
    states.forEach(
        (name, state) -> {
          if (!state.equals("running")) {
            throw new UsageException(
                "the VM %s is %s. Unless another run has cut its power, run `vagrant up %s` in %s."
                    .formatted(name, state, name, folder));
          }
        });
    List<String> names = List.copyOf(states.keySet());
    List<SshTarget> targets = SshTargets.of("the Vagrantfile", names);
    Map<String, String> providers = column(status, "provider-name");
    providers.keySet().retainAll(names);
    Path data = folder.resolve(environment.getOrDefault("VAGRANT_DOTFILE_PATH", ".vagrant"));
    String uri = environment.getOrDefault("LIBVIRT_DEFAULT_URI", "");
    Map<String, Hypervisor> switches = new HashMap<>();
    for (SshTarget target : targets) {
      String provider = providers.getOrDefault(target.destination(), "");
      Path id = data.resolve(Path.of("machines", target.destination(), provider, "id"));
      Hypervisor.of(
              provider,
              Files.readString(id).strip(),
              uri.isEmpty() ? "qemu:///system" : uri,
              tools,
              RETRY_PAUSE)
          .ifPresent(power -> switches.put(target.id(), power));
    }
    SshOptions options =
        new SshOptions(
            Optional.of(saveSshConfig(data, names)),
            Optional.empty(),
            Optional.empty(),
            timeout,
            leaveRunning);
    return new VagrantProvider(
        new SshProvider(targets, options, basePort, Map.copyOf(switches)),
        providers.values().stream().distinct().collect(Collectors.joining(" and ")),
        switches.values().stream().flatMap(power -> power.obstacle().stream()).findFirst());
  }

  /** Replaces the file in one step, as a run in progress may be reading it. */
  private Path saveSshConfig(Path data, List<String> names) throws IOException {
    String config = String.join("\n", column(ask("ssh-config", names), "ssh-config").values());
    return Files.move(
        Files.writeString(Files.createTempFile(data, "seriatim", null), config),
        data.resolve("seriatim-ssh-config"),
        StandardCopyOption.ATOMIC_MOVE);
  }

  private String ask(String subcommand, List<String> names) throws IOException {
    List<String> command = new ArrayList<>(List.of("vagrant", subcommand, "--machine-readable"));
    command.addAll(names);
    Output output = tools.run(command);
    String error =
        column(output.text(), "error-exit").values().stream().findFirst().orElse(output.text());
    return new Output(output.status(), output.ok() ? output.text() : error)
        .orThrow("`vagrant " + subcommand + "` failed");
  }

  /** The data of one type by VM, from lines of {@code time,VM,type,data}. */
  private static Map<String, String> column(String text, String type) {
    Map<String, String> values = new LinkedHashMap<>();
    text.lines()
        .map(line -> line.split(",", 4))
        .filter(fields -> fields.length == 4 && fields[2].equals(type))
        .forEach(
            fields ->
                values.put(
                    fields[1], fields[3].replace("%!(VAGRANT_COMMA)", ",").replace("\\n", "\n")));
    return values;
  }
}
