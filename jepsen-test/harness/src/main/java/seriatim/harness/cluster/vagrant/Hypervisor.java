package seriatim.harness.cluster.vagrant;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.cluster.agent.PowerSwitch;
import seriatim.harness.util.Shell;

/**
 * A VM's power, by its hypervisor's own tool. Under libvirt, {@code vagrant halt --force} shuts the
 * guest down in order, which loses nothing.
 *
 * @param runningLine a line that {@code state} prints while the VM runs
 * @param offLine a line that {@code state} prints once it is off
 */
record Hypervisor(
    Tools tools,
    List<String> cut,
    List<String> start,
    List<String> state,
    String runningLine,
    String offLine)
    implements PowerSwitch {

  /** Runs programs on this machine. */
  interface Tools {
    Output run(List<String> command) throws IOException;
  }

  /** The switch of the VM with this id, if the provider is one that we know. */
  static Optional<PowerSwitch> of(String provider, String id, String libvirtUri, Tools tools) {
    return switch (provider) {
      case "libvirt" ->
          Optional.of(
              new Hypervisor(
                  tools,
                  List.of("virsh", "--connect", libvirtUri, "destroy", "--domain", id),
                  List.of("virsh", "--connect", libvirtUri, "start", "--domain", id),
                  List.of("virsh", "--connect", libvirtUri, "domstate", "--domain", id),
                  "running",
                  "shut off"));
      case "virtualbox" ->
          Optional.of(
              new Hypervisor(
                  tools,
                  List.of("VBoxManage", "controlvm", id, "poweroff"),
                  List.of("VBoxManage", "startvm", id, "--type", "headless"),
                  List.of("VBoxManage", "showvminfo", id, "--machinereadable"),
                  "VMState=\"running\"",
                  "VMState=\"poweroff\""));
      default -> Optional.empty();
    };
  }

  @Override
  public boolean off() throws IOException {
    require(cut); // Both tools fail on a VM that is not running.
    return shows(offLine);
  }

  @Override
  public void on() throws IOException {
    if (!shows(runningLine)) {
      require(start);
    }
  }

  private boolean shows(String line) throws IOException {
    return require(state).lines().anyMatch(line::equals);
  }

  private String require(List<String> command) throws IOException {
    return tools.run(command).orThrow("`" + Shell.join(command) + "` failed");
  }
}
