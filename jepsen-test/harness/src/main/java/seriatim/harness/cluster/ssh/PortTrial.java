package seriatim.harness.cluster.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import seriatim.harness.cluster.agent.Layout;
import seriatim.harness.cluster.agent.Machine;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.util.Parallel;

/**
 * Proves every way that a run's traffic may take: from each host to each port of every other, and
 * from this machine to the clients' ports. A refusal proves nothing, as a firewall can send one. So
 * each host listens, and a caller must hear that very host's greeting.
 */
final class PortTrial {
  private final List<Machine> machines;
  private final Layout layout;
  private final int waitSeconds;
  private final String nonce = UUID.randomUUID().toString();

  PortTrial(List<Machine> machines, Layout layout, Duration sshTimeout) {
    this.machines = machines;
    this.layout = layout;
    this.waitSeconds = (int) Math.min(600, Math.max(1, sshTimeout.toSeconds() / 6));
  }

  /** After a refusal, the listeners end with the agents. */
  void run() throws IOException {
    Preflight.stage(machines, this::listen);
    Preflight.stage(
        machines,
        machine ->
            Parallel.map(
                    List.<Parallel.Task<Machine, List<String>>>of(
                        this::dialFromHere, this::dialOthers),
                    dials -> dials.apply(machine))
                .stream()
                .flatMap(List::stream)
                .toList());
    Parallel.each(machines, machine -> machine.require("stop_listening"));
  }

  private List<String> listen(Machine machine) throws IOException {
    List<String> request = new ArrayList<>(List.of("listen", greeting(machine), address(machine)));
    ports().forEach(port -> request.add(port.toString()));
    Output result = machine.call(request.toArray(String[]::new));
    return result.ok()
        ? List.of()
        : List.of(
            "nothing can listen at %s (%s). Choose another --base-port."
                .formatted(address(machine), Output.oneLine(result.text())));
  }

  private List<String> dialFromHere(Machine machine) {
    String heard;
    try (Socket socket = new Socket()) {
      socket.connect(layout.client(machine.id()), waitSeconds * 1000);
      socket.setSoTimeout(waitSeconds * 1000);
      heard = new String(socket.getInputStream().readNBytes(greeting(machine).length() + 1), UTF_8);
    } catch (SocketTimeoutException e) {
      heard = "no answer";
    } catch (IOException e) {
      heard = String.valueOf(e.getMessage());
    }
    return heard.strip().equals(greeting(machine))
        ? List.of()
        : List.of(
            "clients on this machine cannot reach it at %s (port %s: %s).%s"
                .formatted(address(machine), layout.clientPort(), failure(heard), cure()));
  }

  private List<String> dialOthers(Machine machine) throws IOException {
    List<Machine> others = machines.stream().filter(other -> !other.equals(machine)).toList();
    List<String> request = new ArrayList<>(List.of("dial", Integer.toString(waitSeconds)));
    others.forEach(other -> ports().forEach(port -> request.add(address(other) + "/" + port)));
    Map<String, String> heard = new LinkedHashMap<>();
    machine
        .require(request)
        .lines()
        .map(line -> line.split(" ", 2))
        .forEach(words -> heard.put(words[0], words.length > 1 ? words[1] : ""));
    List<String> problems = new ArrayList<>();
    for (Machine other : others) {
      Function<Integer, String> at = port -> heard.getOrDefault(address(other) + "/" + port, "");
      String failures =
          ports().stream()
              .filter(port -> !at.apply(port).equals(greeting(other)))
              .map(port -> "port " + port + ": " + failure(at.apply(port)))
              .collect(Collectors.joining("; "));
      if (!failures.isEmpty()) {
        problems.add(
            "it cannot reach %s at %s (%s).%s"
                .formatted(other.id(), address(other), failures, cure()));
      }
    }
    return problems;
  }

  private static String failure(String heard) {
    return heard.isBlank() ? "closed without an answer" : Output.oneLine(heard);
  }

  private String cure() {
    return " Open ports %s to %s in the firewalls at both ends, or name another address, as in --nodes HOST=ADDRESS."
        .formatted(layout.clientPort(), layout.lastPort());
  }

  private List<Integer> ports() {
    return IntStream.rangeClosed(layout.clientPort(), layout.lastPort()).boxed().toList();
  }

  private String address(Machine machine) {
    return layout.address(machine.id()).getHostAddress();
  }

  private String greeting(Machine machine) {
    return machine.id() + " answered " + nonce;
  }
}
