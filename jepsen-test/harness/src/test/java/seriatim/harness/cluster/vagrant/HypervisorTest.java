package seriatim.harness.cluster.vagrant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import seriatim.harness.cluster.agent.Output;

class HypervisorTest {
  private static final Output DONE = new Output(0, "");
  private static final Output LOCKED =
      new Output(1, "VBoxManage: error: The machine 'n1' is already locked by a session");
  private static final String START = "VBoxManage startvm id --type headless";

  private final List<String> commands = new ArrayList<>();

  /** The tool gives these replies in turn, and then the last one for ever. */
  private Hypervisor replying(String provider, Output... replies) {
    commands.clear();
    Hypervisor.Tools tools =
        command -> {
          commands.add(String.join(" ", command));
          return replies[Math.min(commands.size(), replies.length) - 1];
        };
    return Hypervisor.of(provider, "id", "qemu:///system", tools, Duration.ZERO).orElseThrow();
  }

  private static Output state(String name) {
    return new Output(0, "name=\"n1\"\nVMState=\"" + name + "\"");
  }

  @Test
  void aPowerCutCountsOnlyIfTheVmIsSeenOff() throws IOException {
    assertThat(replying("libvirt", DONE, new Output(0, "running")).off()).isFalse();
    assertThat(replying("libvirt", DONE, new Output(0, "shut off")).off()).isTrue();
    assertThat(commands).startsWith("virsh --connect qemu:///system destroy --domain id");
    assertThat(replying("virtualbox", DONE, state("stopping"), LOCKED, state("aborted")).off())
        .isTrue();
  }

  @Test
  void onlyAVmThatIsOffIsStarted() throws IOException {
    replying("virtualbox", state("running")).on();
    assertThat(commands).doesNotContain(START);
    replying("virtualbox", state("poweroff"), DONE).on();
    assertThat(commands).containsOnlyOnce(START);
  }

  @Test
  void aLockIsWaitedOutButNotForEver() throws IOException {
    replying("virtualbox", state("poweroff"), LOCKED, LOCKED, LOCKED, LOCKED, DONE).on();
    assertThat(Collections.frequency(commands, START)).isEqualTo(5);
    assertThatThrownBy(replying("virtualbox", state("poweroff"), LOCKED)::on)
        .hasMessageContaining("already locked");
  }

  @Test
  void aToolThatDoesNotWorkIsAnObstacle() {
    assertThat(replying("libvirt", new Output(1, "error: access denied")).obstacle().orElseThrow())
        .contains("LIBVIRT_DEFAULT_URI", "access denied");
    assertThat(commands).hasSize(3);
  }
}
