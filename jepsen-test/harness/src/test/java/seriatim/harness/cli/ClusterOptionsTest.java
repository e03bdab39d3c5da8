package seriatim.harness.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.fault.FaultKind;

class ClusterOptionsTest {
  private static ClusterProvider provider(String arguments) {
    return CommandLine.populateCommand(new ClusterOptions(), arguments.split(" ")).provider();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --nodes a --node-count 3                | only one of
          --nodes a --vagrant                     | only one of
          --nodes a --cluster RELAYS              | is for local nodes
          --cluster SANDBOX                       | sandbox is not possible
          --username me                           | need --nodes
          --base-port 9000                        | need --nodes
          --nodes a --base-port 40000             | from 1024 to 32000
          --nodes a --username a;b                | not a user
          --nodes a --ssh-config /no/such/file    | no readable file
          --nodes-file /no/such/file              | no readable file
          --nodes a --password secret             | ssh-copy-id
          --leave-db-running                      | needs --nodes
          --node a -n a                           | twice
          --nodes a,b,c,d,e,f,g,h,i,j             | at most 9
          """)
  void flagsThatDoNotFitAreRefused(String arguments, String cause) {
    assertThatThrownBy(() -> provider(arguments))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void jepsensWaysToNameNodesAddUp() {
    assertThat(provider("--node a -n b --nodes c,d -ne").members())
        .containsExactly("a", "b", "c", "d", "e");
  }

  @Test
  void withoutASandboxARunSaysOnceWhyItUsesRelays() {
    ClusterOptions options = CommandLine.populateCommand(new ClusterOptions());
    List<String> said = new ArrayList<>();
    options.providerFor(Set.of(), said::add);
    ClusterProvider relays = options.providerFor(Set.of(), said::add);
    assertThat(said)
        .singleElement()
        .asString()
        .startsWith("Using relays, because there is no sandbox");
    assertThat(relays.defaultFaults()).containsExactly("partition", "kill", "pause");
    assertThatThrownBy(() -> relays.requireSupport(Set.of(FaultKind.DISK_FULL)))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("needs root and --cluster sandbox");
  }
}
