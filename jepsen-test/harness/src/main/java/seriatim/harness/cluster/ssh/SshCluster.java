package seriatim.harness.cluster.ssh;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import seriatim.harness.cluster.Host;
import seriatim.harness.cluster.NetworkFaults;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.util.Parallel;

/** Machines that passed the preflight, held for one run. */
final class SshCluster implements TestCluster {
  private final List<Machine> machines;
  private final List<Host> hosts;
  private final NetworkFaults network;

  SshCluster(List<Machine> machines, Rules rules, Function<Machine, String> java) {
    this.machines = machines;
    this.network = new SshNetwork(machines, rules);
    this.hosts =
        machines.stream()
            .<Host>map(
                machine ->
                    machine.hasPowerSwitch()
                        ? new PoweredHost(machine, rules.layout(), java.apply(machine))
                        : new SshHost(machine, rules.layout(), java.apply(machine)))
            .toList();
  }

  @Override
  public List<Host> hosts() {
    return hosts;
  }

  @Override
  public NetworkFaults network() {
    return network;
  }

  @Override
  public void close() throws IOException {
    close(machines);
  }

  /** Works on another thread, as the interrupt for a Ctrl-C may come when this has begun. */
  static void close(List<Machine> machines) throws IOException {
    FutureTask<Void> closeAll =
        new FutureTask<>(
            () -> {
              Parallel.each(machines, Machine::close);
              return null;
            });
    Parallel.daemons("teardown").newThread(closeAll).start();
    while (true) {
      try {
        closeAll.get();
        return;
      } catch (InterruptedException e) {
        // The run is ending already, and every step of the teardown has a time-out.
      } catch (ExecutionException e) {
        throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
      }
    }
  }
}
