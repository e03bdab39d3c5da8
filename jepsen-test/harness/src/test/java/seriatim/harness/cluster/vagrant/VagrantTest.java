package seriatim.harness.cluster.vagrant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import seriatim.harness.cluster.agent.Output;

class VagrantTest {
  @TempDir private Path folder;

  private VagrantProvider find(String provider, String stateOfN1) throws IOException {
    Path machine = Files.createDirectories(folder.resolve(".vagrant/machines/n1/" + provider));
    Files.writeString(machine.resolve("id"), "the-id\n");
    String status =
        """
        a plugin's warning
        1,n1,provider-name,%s
        1,n1,state,%s
        1,n2,provider-name,other
        1,n2,state,not_created
        """
            .formatted(provider, stateOfN1);
    String config = "1,n1,ssh-config,Host n1\\n  IdentityFile /a%!(VAGRANT_COMMA)b\\n";
    Hypervisor.Tools tools =
        command -> {
          if (!command.get(0).equals("vagrant")) {
            return new Output(0, "running");
          }
          return new Output(0, command.contains("status") ? status : config);
        };
    return (VagrantProvider)
        new Vagrant(folder, Map.of(), tools).provider(Duration.ofMinutes(1), 7400, false);
  }

  @Test
  void theVmsThatExistAreTheCluster() throws IOException {
    VagrantProvider vms = find("libvirt", "running");
    assertThat(vms.members()).containsExactly("n1");
    assertThat(vms.hosts().switches()).containsOnlyKeys("n1");
    assertThat(vms.hosts().options().config().orElseThrow())
        .hasContent("Host n1\n  IdentityFile /a,b\n");
  }

  @Test
  void anotherProviderHasNoPowerSwitches() throws IOException {
    assertThat(find("parallels", "running").hosts().switches()).isEmpty();
  }

  @Test
  void vmsThatAreMissingOrOffAreNamedWithTheCure() {
    assertThatThrownBy(() -> find("libvirt", "not_created")).hasMessageContaining("`vagrant up`");
    assertThatThrownBy(() -> find("libvirt", "shutoff")).hasMessageContaining("`vagrant up n1`");
  }
}
