package seriatim.harness.folder;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Db;
import seriatim.harness.api.Node;
import seriatim.harness.api.Promises;
import seriatim.harness.api.Settings;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.agent.Output;
import seriatim.harness.cluster.local.SandboxProvider;
import seriatim.harness.cluster.local.Workplace;
import seriatim.harness.store.RunFolder;
import seriatim.harness.util.Quotes;

/**
 * One test of a folder. Each node's own folder holds a copy of it, and the node's data beside that.
 * The clients share another copy, beside the harness.
 */
sealed class FolderDb implements ForeignDb, Db.Upgradable {
  private static final String COPY = "system";
  private static final String ARCHIVE = COPY + ".tar";
  private static final String UNPACK =
      "mkdir -p -m 700 %1$s %2$s && tar -xmof %3$s -C %2$s && rm %3$s"
          .formatted(DATA, COPY, ARCHIVE);
  private static final String ENTER_COPY = "cd " + COPY + " && exec \"$@\"";
  private static final String ENTER_NODE =
      "export SERIATIM_DATA=\"$PWD/" + DATA + "\" && " + ENTER_COPY;

  /** What lasts from {@link #attach} to the end of the run. */
  private record Attachment(Workplace workplace, ClientLog log, Map<Manifest, Path> archives) {}

  private final Manifest tested;
  private final Manifest first;
  private final Settings settings;
  private final Set<String> upgraded = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Attachment attachment;

  /** The nodes start on {@code first}, which is another folder only in an upgrade. */
  FolderDb(Manifest tested, Manifest first, Settings settings) {
    this.tested = tested;
    this.first = first;
    this.settings = settings;
  }

  @Override
  public Promises promises() {
    return tested.promises(settings.members());
  }

  @Override
  public String build() {
    return tested.folder.toAbsolutePath().normalize()
        + settings.options().entrySet().stream()
            .map(option -> ", " + option)
            .collect(Collectors.joining());
  }

  @Override
  public OptionalInt clientPort() {
    return tested.port;
  }

  @Override
  public Closeable attach(ClusterProvider provider, TestCluster cluster, RunFolder folder)
      throws IOException {
    Workplace workplace = new Workplace(folder.clientLog());
    try {
      FolderCopy.make(tested.folder, workplace.folder().resolve(COPY), /* travels= */ false);
      Map<Manifest, Path> archives = new HashMap<>();
      for (Manifest version : new HashSet<>(List.of(first, tested))) {
        Path staged = workplace.folder().resolve("for-nodes-" + archives.size());
        FolderCopy.make(
            version.folder, staged, /* travels= */ !(provider instanceof SandboxProvider));
        Path archive = Path.of(staged + ".tar");
        Output.of(
                new ProcessBuilder("tar", "-cf", archive.toString(), ".")
                    .directory(staged.toFile()),
                Duration.ofMinutes(10),
                "")
            .orThrow("cannot pack " + version.folder);
        archives.put(version, archive);
      }
      attachment = new Attachment(workplace, new ClientLog(folder.clientLog()), archives);
      return workplace;
    } catch (IOException | RuntimeException e) {
      workplace.close();
      throw e;
    }
  }

  @Override
  public void setUp(Node node) throws IOException {
    setUp(node, "setup", versionOn(node).setup);
  }

  final void setUp(Node node, String key, Optional<List<String>> command) throws IOException {
    install(node, versionOn(node));
    try {
      if (command.isPresent()) {
        node.run(onNode(node, command.get()));
      }
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      throw new UsageException(
          "the command `%s` of %s failed on %s. Correct it. %s"
                  .formatted(key, Manifest.FILE, node.id(), advice(Symptom.EXIT))
                  .strip()
              + Quotes.tail(
                  "Its output",
                  String.valueOf(e.getMessage()).replaceFirst("(?s)^.*?` (?=exited with)", "")));
    }
  }

  @Override
  public void upgrade(Node node) throws IOException {
    upgraded.add(node.id());
    install(node, tested);
  }

  private void install(Node node, Manifest version) throws IOException {
    node.upload(Objects.requireNonNull(attached().archives().get(version)), ARCHIVE);
    node.run(List.of("sh", "-c", UNPACK));
  }

  @Override
  public List<String> command(Node node) {
    return onNode(node, versionOn(node).node);
  }

  @Override
  public void strike(String name, Node node, boolean starting) throws IOException {
    Manifest.OwnFault fault = Objects.requireNonNull(tested.ownFaults.get(name));
    Optional<List<String>> command = starting ? Optional.of(fault.start()) : fault.stop();
    if (command.isPresent()) {
      node.run(onNode(node, command.get()));
    }
  }

  @Override
  public Client open(Map<String, InetSocketAddress> nodes) {
    return open(nodes, /* trial= */ false);
  }

  @Override
  public Client openForTrial(Map<String, InetSocketAddress> nodes) {
    return open(nodes, /* trial= */ true);
  }

  private Client open(Map<String, InetSocketAddress> nodes, boolean trial) {
    Map<String, InetAddress> addresses = new LinkedHashMap<>();
    nodes.forEach((id, address) -> addresses.put(id, address.getAddress()));
    Client.WithCas client;
    if (tested.client.isPresent()) {
      Map<String, String> variables = variables(addresses);
      variables.put(
          "SERIATIM_TIMEOUT",
          BigDecimal.valueOf(settings.opTimeout().toMillis(), 3)
              .stripTrailingZeros()
              .toPlainString());
      List<String> command = inShell(variables, ENTER_COPY, tested.client.get());
      Attachment side = attached();
      client =
          new LineClient(
              () -> new ClientProcess(side.workplace(), command, side.log()),
              addresses,
              settings.opTimeout(),
              trial);
    } else {
      client =
          new RespSession(
              addresses, tested.port.orElseThrow(), tested.casCommand, settings.opTimeout());
    }
    return tested.hasCas ? client : new WithoutCas(client);
  }

  @Override
  public String advice(Symptom symptom) {
    boolean resp = tested.client.isEmpty();
    String script =
        new CommandCheck(tested.folder)
            .suspectScript()
            .map(problem -> "Note that " + problem)
            .orElse("");
    String log = resp ? "" : Quotes.tail("The client's standard error", attached().log().tail());
    return switch (symptom) {
      case EXIT -> script;
      case NO_READ ->
          ("A node must listen on SERIATIM_ADDRESS"
                      + (resp ? ", on port " + tested.port.orElseThrow() : "")
                      + ", accept callers from other addresses, and in the sandbox do without a route out. "
                      + (resp
                          ? ""
                          : "The client must answer each line at once, and a read of an unwritten register with {\"type\":\"ok\",\"value\":null}. ")
                      + script)
                  .strip()
              + log;
      case NO_WRITE ->
          "If only the first member takes writes, add single-writer = true to "
              + Manifest.FILE
              + "."
              + log;
      case WRONG_VALUE ->
          "A read must return the very text that was written under its key, or null if there is none. A node must keep its data in SERIATIM_DATA, which starts empty.";
      case NO_CAS ->
          (resp
                  ? "If the store has no EVAL, give its own command as cas-command in "
                      + Manifest.FILE
                  : "Its value is [expected, new]. The client must answer ok if the register held the first, and else {\"type\":\"fail\",\"error\":\"mismatch\"}")
              + ". If the store has no compare-and-set, take \"cas\" out of operations.";
    };
  }

  private Manifest versionOn(Node node) {
    return upgraded.contains(node.id()) ? tested : first;
  }

  private Attachment attached() {
    return Objects.requireNonNull(attachment, "not attached to a cluster");
  }

  private List<String> onNode(Node node, List<String> command) {
    Map<String, InetAddress> addresses = new LinkedHashMap<>();
    settings
        .members()
        .forEach(id -> addresses.put(id, node.peerAddress(id, peerPorts().get(0)).getAddress()));
    Map<String, String> variables = variables(addresses);
    variables.put("SERIATIM_NODE", node.id());
    variables.put("SERIATIM_ADDRESS", node.clientAddress().getAddress().getHostAddress());

    return inShell(variables, ENTER_NODE, command);
  }

  /** Those that both nodes and clients get. */
  private Map<String, String> variables(Map<String, InetAddress> addresses) {
    Map<String, String> variables = new LinkedHashMap<>();
    variables.put(
        "SERIATIM_NODES",
        addresses.entrySet().stream()
            .map(member -> member.getKey() + "=" + member.getValue().getHostAddress())
            .collect(Collectors.joining(",")));
    first.options.forEach((name, value) -> variables.put(Manifest.variable(name), value));
    settings.options().forEach((name, value) -> variables.put(Manifest.variable(name), value));
    // Many HTTP libraries would send even this traffic to the user's proxy, past the faults.
    String direct =
        Stream.of(
                addresses.keySet().stream(),
                addresses.values().stream().map(InetAddress::getHostAddress),
                Stream.ofNullable(System.getenv("no_proxy")))
            .flatMap(names -> names)
            .collect(Collectors.joining(","));
    variables.put("no_proxy", direct);
    variables.put("NO_PROXY", direct);
    return variables;
  }

  /** The values and the command are arguments of their own, so no shell ever parses them. */
  private static List<String> inShell(
      Map<String, String> variables, String script, List<String> command) {
    List<String> words = new ArrayList<>(List.of("env"));
    variables.forEach((name, value) -> words.add(name + "=" + value));
    words.addAll(List.of("sh", "-c", script, "sh"));
    words.addAll(command);
    return words;
  }

  /** A folder that has a command with which a member that has lost its data comes back. */
  static final class WithReplacement extends FolderDb implements Db.Replaceable {
    private final Optional<List<String>> command;

    WithReplacement(Manifest tested, Manifest first, Settings settings) {
      super(tested, first, settings);
      this.command = tested.replace;
    }

    @Override
    public void setUpReplacement(Node node) throws IOException {
      setUp(node, "replace", command);
    }
  }

  /** Hides an ability that the store lacks. */
  private record WithoutCas(Client client) implements Client {
    @Override
    public Completion read(String node, String key) {
      return client.read(node, key);
    }

    @Override
    public Completion write(String node, String key, String value) {
      return client.write(node, key, value);
    }

    @Override
    public void close() {
      client.close();
    }
  }
}
