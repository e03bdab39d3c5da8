package seriatim.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import seriatim.node.client.NodeClient;
import seriatim.node.client.OperationException;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Parts;
import seriatim.node.session.Addresses;

/** The command line. In arguments, "@" stands for the test's folder. */
class MainTest extends LocalNodes {
  private static final String ANY_PORTS = " --listen 0 --peer-listen 0";

  private final StringWriter err = new StringWriter();

  private Stream<String> words(String line) {
    return Arrays.stream(line.split(" ", -1)).map(word -> word.replace("@", root.toString()));
  }

  private int run(String line) {
    return Main.commandLine(new Parts())
        .setErr(new PrintWriter(err, true))
        .execute(words(line).toArray(String[]::new));
  }

  private Process spawn(String line) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Stream<String> launcher =
        Stream.of(
            java,
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseG1GC",
            "-Xmx128m",
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=info",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName());
    Process process = new ProcessBuilder(Stream.concat(launcher, words(line)).toList()).start();
    AutoCloseable unused = closeLater(() -> process.destroyForcibly().waitFor());
    return process;
  }

  private NodeClient.Builder clientsOf(Process process) throws IOException {
    return NodeClient.builder(addressOf(process)).timeout(PATIENT);
  }

  private static String addressOf(Process process) {
    BufferedReader log = process.errorReader();
    String serving = log.lines().filter(line -> line.contains("serving")).findFirst().orElseThrow();
    return serving.replaceAll(".*clients at (\\S+),.*", "$1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          init --data @/new --cluster c --id a                             | --members
          init --data @/new --cluster c --id a --members b,c               | not among the members
          init --data @/new --cluster c --id a --members a,a               | listed twice
          init --data @/new --cluster c --id a --members a,                | bad member id
          init --data @/new --cluster c/d --id a --members a               | bad cluster name
          init --data @/new --cluster c --id a --members a --algorithm x   | unknown algorithm
          init --data @/n1 --cluster c --id a --members a                  | initialised already
          init --data @/n1/log --cluster c --id a --members a              | is a file
          run --data @/new                                                 | Only init makes one
          run --data @/n2 --listen 0 --peer-listen 0 --peer n2=1           | it belongs to n2
          run --data @/n2 --listen 0 --peer-listen 0                       | whose peers are [n1]
          run --data @/n2 --peer n1                                        | use ID=HOST:PORT
          run --data @/n2 --peer n1=1 --peer n1=2                          | given twice
          run --data @/n2 --listen localhost:70000                         | bad address
          run --data @/n2 --listen 0.0.0.0:0                               | without a secret
          run --data @/n2 --secret-file @/missing                          | the secret file
          run --data @/n2 --op-timeout-ms 0                                | must be from 1
          run --data @/n2 --max-lag-ms soon                                | milliseconds, or none
          run --data @/n2 --max-lag-ms 3600001                             | must be from 0
          init --data @/new --cluster c --id a --members a,b --replace     | at least 3 members
          init --data @/n1 --cluster c --id a --members a,b,c --replace    | initialised already
          serve                                                            | 'serve'
          """)
  void badArgumentsAndRefusedFoldersExit254WithTheCause(String line, String cause)
      throws IOException {
    init(Algorithm.SC_ABD, 2);
    byte[] log = Files.readAllBytes(data(2).resolve("log"));
    assertThat(run(line)).isEqualTo(254);
    assertThat(err.toString()).contains(cause);
    assertThat(root.resolve("new")).doesNotExist();
    assertThat(data(2).resolve("log")).hasBinaryContent(log);
  }

  @Test
  void aTakenPortIsNamedAndLeavesTheFolderFree() throws Exception {
    single(config -> config);
    Node.init(root.resolve("b"), "c", "a", List.of("a"), Algorithm.ABD);
    assertThat(run("run --data @/b --peer-listen 0 --listen " + address(1))).isEqualTo(254);
    assertThat(err.toString()).contains("cannot listen on " + address(1));
    assertThat(start(1, config(1, root.resolve("b"))).get("k").value()).isNull();
  }

  @Test
  void aFolderInUseIsRefusedInThisProcessAndThenStillInAnother() throws Exception {
    single(config -> config);
    assertThat(run("run --data @/n1" + ANY_PORTS)).isEqualTo(254);
    assertThat(err.toString()).contains("locked");
    Process other = spawn("run --data @/n1" + ANY_PORTS);
    assertThat(other.waitFor()).isEqualTo(254);
    assertThat(other.getErrorStream().readAllBytes()).asString().contains("locked");
  }

  @Test
  void cuttingATornTailIsLogged() throws Exception {
    init(Algorithm.SC_ABD, 1);
    Files.write(data(1).resolve("log"), new byte[7], StandardOpenOption.APPEND);
    Process node = spawn("run --data @/n1" + ANY_PORTS);
    assertThat(node.errorReader().lines().takeWhile(line -> !line.contains("serving")))
        .anyMatch(line -> line.contains("WARN") && line.contains("cut 7 unreadable bytes"));
  }

  @Test
  void theDefaultLimitsKeepTheLargestValuesWithinASmallHeap() throws Exception {
    init(Algorithm.SC_ABD, 1);
    Process node = spawn("run --op-timeout-ms 60000 --data @/n1" + ANY_PORTS);
    NodeClient.Builder clients = clientsOf(node);
    byte[] value = new byte[1 << 20];
    AtomicInteger written = new AtomicInteger();
    Callable<Integer> writer =
        () -> {
          try (NodeClient client = clients.build()) {
            for (int i = 0; written.get() < 300; i++) {
              try {
                client.set(new byte[] {(byte) ((i + written.get()) % 40)}, value);
                written.incrementAndGet();
              } catch (OperationException e) {
                assertThat(e.kind()).as(e.getMessage()).isEqualTo(OperationException.Kind.REFUSED);
              }
            }
          }
          return written.get();
        };
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      for (Future<Integer> done : threads.invokeAll(Collections.nCopies(8, writer))) {
        assertThat(done.get()).isGreaterThanOrEqualTo(300);
      }
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void aThousandClientsThatReadNothingFitInASmallHeap() throws Exception {
    init(Algorithm.SC_ABD, 1);
    Process node = spawn("run --op-timeout-ms 60000 --data @/n1" + ANY_PORTS);
    InetSocketAddress address = Addresses.resolve(Addresses.parse(addressOf(node)));
    Wire witness = closeLater(new Wire(address));
    String value = "v".repeat(4000);
    assertThat(witness.call("SET", "k", value)).isEqualTo("+OK");
    ByteBuffer gets = ByteBuffer.wrap("GET k\r\n".repeat(10_000).getBytes(UTF_8));
    for (int i = 0; i < 1000; i++) {
      SocketChannel deaf = closeLater(SocketChannel.open());
      deaf.setOption(StandardSocketOptions.SO_RCVBUF, 4096).connect(address);
      deaf.configureBlocking(false);
      deaf.write(gets.rewind());
    }
    for (String before = "", now = witness.call("INFO"); !now.equals(before); ) {
      Thread.sleep(200);
      before = now;
      now = witness.call("INFO");
    }
    assertThat(witness.call("INFO")).contains("connected_clients:1001");
    assertThat(witness.call("GET", "k")).isEqualTo(value);
  }

  @Test
  void aValueOutlivesKillingTheProcess() throws Exception {
    assertThat(run("init --data @/a/b --cluster c --id n1 --members n1")).isZero();
    Process first = spawn("run --data @/a/b" + ANY_PORTS);
    long ended = closeLater(clientsOf(first).build()).set("k", "v").ended();
    first.destroyForcibly().waitFor();
    Node node = closeLater(Node.start(config(1, root.resolve("a/b"))));
    assertThat(node.get("k").began()).isGreaterThan(ended);
    assertThat(node.get("k").text()).isEqualTo("v");
  }
}
