package seriatim.harness.cluster.vagrant;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.cluster.agent.PowerSwitch;
import seriatim.harness.util.Shell;

/**
 * A VM's power, by its hypervisor's own tool. Under libvirt, {@code vagrant halt --force} shuts the
 * guest down in order, which loses nothing.
 *
 * @param pause the time between two tries
 * @param runningLine a line that {@code state} prints while the VM runs
 * @param offLines those that it may print once the VM is off
 * @param cure what to do if the tool does not work
 */
record Hypervisor(
    Tools tools,
    Duration pause,
    List<String> cut,
    List<String> start,
    List<String> state,
    String runningLine,
    List<String> offLines,
    String cure)
    implements PowerSwitch {

  /** As often as Vagrant tries a command, whatever its error. */
  private static final int TRIES = 3;

  /** For a VM that is changing its state. VirtualBox holds its lock for a moment after that. */
  private static final int TRIES_WHILE_BUSY = 60;

  private static final Pattern BUSY =
      Pattern.compile(
          "VBOX_E_INVALID_OBJECT_STATE|already locked|object is not ready|state change lock");

  /** Runs programs on this machine. */
  interface Tools {
    Output run(List<String> command) throws IOException;
  }

  /** The switch of the VM with this id, if the provider is one that we know. */
  static Optional<Hypervisor> of(
      String provider, String id, String libvirtUri, Tools tools, Duration pause) {
    return switch (provider) {
      case "libvirt" ->
          Optional.of(
              new Hypervisor(
                  tools,
                  pause,
                  List.of("virsh", "--connect", libvirtUri, "destroy", "--domain", id),
                  List.of("virsh", "--connect", libvirtUri, "start", "--domain", id),
                  List.of("virsh", "--connect", libvirtUri, "domstate", "--domain", id),
                  "running",
                  List.of("shut off"),
                  "virsh, from the package libvirt-clients, and the right to use LIBVIRT_DEFAULT_URI"));
      case "virtualbox" ->
          Optional.of(
              new Hypervisor(
                  tools,
                  pause,
                  List.of("VBoxManage", "controlvm", id, "poweroff"),
                  List.of("VBoxManage", "startvm", id, "--type", "headless"),
                  List.of("VBoxManage", "showvminfo", id, "--machinereadable"),
                  "VMState=\"running\"",
                  List.of("VMState=\"poweroff\"", "VMState=\"aborted\""),
                  "VBoxManage on the PATH, run by the user who made the VMs"));
      default -> Optional.empty();
    };
  }

  /** Tries the tool, and says what a power cut lacks if that fails. */
  Optional<String> obstacle() {
    try {
      require(state);
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(
          "that needs " + cure + " (" + Output.oneLine(String.valueOf(e.getMessage())) + ")");
    }
  }

  @Override
  public boolean off() throws IOException {
    require(cut); // Both tools fail on a VM that is not running.
    for (int tries = 0; tries < TRIES_WHILE_BUSY; tries++) {
      if (require(state).lines().anyMatch(offLines::contains)) {
        return true;
      }
      rest();
    }
    return false;
  }

  @Override
  public void on() throws IOException {
    if (require(state).lines().noneMatch(runningLine::equals)) {
      require(start);
    }
  }

  private String require(List<String> command) throws IOException {
    for (int tries = 1; ; tries++) {
      Output output = tools.run(command);
      if (output.ok() || tries >= (BUSY.matcher(output.text()).find() ? TRIES_WHILE_BUSY : TRIES)) {
        return output.orThrow("`" + Shell.join(command) + "` failed");
      }
      rest();
    }
  }

  private void rest() throws InterruptedIOException {
    try {
      Thread.sleep(pause.toMillis());
    } catch (InterruptedException e) {
      throw new InterruptedIOException("interrupted");
    }
  }
}
