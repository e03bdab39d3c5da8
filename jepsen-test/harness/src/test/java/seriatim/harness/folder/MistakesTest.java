package seriatim.harness.folder;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.local.LocalCluster;

/**
 * Each mistake in a folder is a UsageException, which exits with 254, with its cause and its cure.
 */
class MistakesTest {
  @TempDir Path folder;
  @TempDir Path store;

  @BeforeEach
  void writeASoundFolder() throws IOException {
    OneNode.write(folder, "");
  }

  private void assertRefused(String... parts) {
    assertThatThrownBy(() -> new FolderSystem(folder))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(parts);
  }

  private void assertTrialFails(double opSeconds, double startSeconds, String... parts)
      throws IOException {
    try (OneNode one = new OneNode(folder, store, opSeconds, startSeconds)) {
      assertThatThrownBy(one.nodes::bringUp)
          .isInstanceOf(UsageException.class)
          .hasMessageContainingAll(parts);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          availabel = "all"                       | line 4: `availabel` is an unknown key. Choose from: model, available
          available = "most"                      | line 4: `available` must be "majority" or "leader" or "all", not "most"
          available = all                         | line 4: this is not TOML
          model = "sequential"                    | line 4: this is not TOML
          operations = ["read", "cas"]            | line 4: `operations` must be ["read", "write"] or
          faults = ["partitions"]                 | line 4: `faults` holds words of --nemesis, and --nemesis does not know 'partitions'
          faults = "kill"                         | line 4: `faults` must be a list of words
          port = "6379"                           | line 4: `port` must be a number
          redirects = "yes"                       | line 4: `redirects` must be true or false
          op-timeout = 0                          | line 4: `op-timeout` must be a number of seconds
          setup = []                              | line 4: `setup` must name a program
          cas-command = ["CAS"]                   | line 4: `cas-command` is for client = "resp"
          options = { faults = ["kill"] }         | line 4: `faults` is an option here
          own-faults.kill.start = ["./start"]     | no word that --nemesis has already
          own-faults.trim.begin = ["./start"]     | line 4: `begin` is an unknown key. Choose from: start, stop
          """)
  void aBadKeyIsNamedWithItsLine(String line, String message) throws IOException {
    Files.writeString(folder.resolve("system.toml"), OneNode.TOML + line);
    assertRefused("system.toml", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          node = ["./start"]          | ~~                          | the key `node` is missing. Add a line such as: node = ["./start"]
          model = "linearizable"      | ~~                          | the key `model` is missing
          client = ["bash", "client"] | options.client = "x"        | line 3: `client` is missing from the top: here it belongs to [options]
          ["bash", "client"]          | "resp"                      | the key `port` is missing
          ["bash", "client"]          | "bash client"               | line 3: `client` must be "resp", or a list of words
          "./start"                   | "./strat"                   | line 2: `node` cannot run: there is no file
          "./start"                   | "start"                     | For the file in the folder, write "./start"
          "./start"                   | "./start --fast"            | Give each word quotes of its own: ["./start", "--fast"]
          "bash"                      | "no-such-language"          | no-such-language is not found on the PATH. Install it
          "client"]                   | "clinet.sh"]                | line 3: `client` cannot run: there is no file
          "bash", "client"            | "./client"                  | client is not executable. Run: chmod +x
          """)
  void aMissingKeyOrCommandIsNamed(String sound, String wrong, String message) throws IOException {
    Files.writeString(folder.resolve("system.toml"), OneNode.TOML.replace(sound, wrong));
    assertRefused(message);
  }

  @Test
  void aFolderWithNoDescription() throws IOException {
    Files.delete(folder.resolve("system.toml"));
    assertRefused("holds no system.toml");
  }

  @ParameterizedTest
  @ValueSource(strings = {"start", "client"})
  void windowsLineEndsInAScript(String name) throws IOException {
    Files.writeString(
        folder.resolve(name), Files.readString(folder.resolve(name)).replace("\n", "\r\n"));
    assertRefused(name + " has Windows line ends", "sed -i 's/\\r$//'");
  }

  @Test
  void windowsLineEndsInAScriptThatAnotherCalls() throws IOException {
    OneNode.script(folder.resolve("start"), "#!/bin/sh\nexec ./inner\n");
    OneNode.script(folder.resolve("inner"), "#!/bin/sh\r\nsleep 600\r\n");
    OneNode.script(
        folder.resolve("client"), "while read -r _; do echo '{\"type\":\"fail\"}'; done\n");
    assertTrialFails(
        30, 60, "n1 exited with status 127", "not found", "inner has Windows line ends");
  }

  @Test
  void aNodeThatExits() throws IOException {
    OneNode.write(folder, "echo '{\"type\":\"fail\"}'; continue");
    OneNode.script(folder.resolve("start"), "#!/bin/sh\necho no such flag >&2\nexit 3\n");
    assertTrialFails(
        30, 60, "n1 exited with status 3 before any fault", "The log of n1 ends:\n  no such flag");
  }

  @Test
  void aNodeThatNeverAnswers() throws IOException {
    OneNode.write(folder, "echo '{\"type\":\"fail\",\"error\":\"refused\"}'; continue");
    assertTrialFails(
        30,
        0.3,
        "n1 answered no read within 0.3 s (refused)",
        "listen on SERIATIM_ADDRESS",
        "up and waiting");
  }

  @Test
  void aSetUpThatFails() throws IOException {
    Files.writeString(
        folder.resolve("system.toml"),
        OneNode.TOML + "setup = [\"sh\", \"-c\", \"echo no compiler; exit 2\"]");
    assertTrialFails(
        30, 60, "the command `setup` of system.toml failed on n1", "exited with 2", "no compiler");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '~',
      textBlock =
          """
          echo Connected!; continue                                       # reply is not JSON, or not an object: Connected!
          printf 'debug\\n{"type":"ok"}\\n'; continue                     # log only to standard error
          echo '{"type":"okay"}'; continue                                # no known type: {"type":"okay"}
          echo '{"type":"ok"}'; continue                                  # reply to a read has no usable value
          [ $held != null ] || held='""'                                  # never written as "", and not as null
          [ $held = null ] || held='"MQ=="'                               # but read it back as "MQ=="
          no-such-tool; exit                                              # the client exited with status 127
          echo Traceback >&2; exit 1                                      # the client exited with status 1: Traceback
          [ $f = read ] || { echo '{"type":"fail"}'; continue; }          # add single-writer = true
          """)
  void aClientThatBreaksTheContract(String hook, String message) throws IOException {
    OneNode.write(folder, hook);
    assertTrialFails(30, 0.1, message);
  }

  @Test
  void aClientThatDoesNotFlush() throws IOException {
    Files.writeString(folder.resolve("client"), "sed 's/.*/{\"type\":\"ok\",\"value\":null}/'\n");
    assertTrialFails(
        0.1, 120, "the client does not flush", "flush standard output after each reply");
  }

  @Test
  void relaysAreRefusedWithTheCure() {
    assertThatThrownBy(() -> new FolderSystem(folder).clusterFor(LocalCluster.provider(3)))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("cannot run on relays", "--cluster sandbox");
  }
}
