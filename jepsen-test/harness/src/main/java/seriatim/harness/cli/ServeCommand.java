package seriatim.harness.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.BindException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import seriatim.harness.api.UsageException;
import seriatim.harness.report.serve.StoreServer;

/** {@code seriatim serve}. */
@Command(name = "serve", description = "Browse the store's runs and reports, on loopback only.")
public final class ServeCommand implements Subcommand {
  private static final int PORT_MAX = 65_535;

  @Spec private CommandSpec spec;

  @Option(
      names = "--store",
      paramLabel = "DIR",
      description = "Where runs are kept. Default: store.")
  private Path store = Path.of("store");

  @Option(
      names = {"-p", "--port"},
      paramLabel = "N",
      description = "The port, or 0 for any free one. Default: 8080.")
  private int port = 8080;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (port < 0 || port > PORT_MAX) {
      throw new UsageException("--port must be from 0 to " + PORT_MAX + ", not " + port);
    }
    if (!Files.isDirectory(store)) {
      throw new UsageException(
          "there is no store at " + store + ". Run a test first, or name one with --store.");
    }
    try (StoreServer server = new StoreServer(store, port)) {
      PrintWriter out = spec.commandLine().getOut();
      out.println("Serving " + store + " at http://127.0.0.1:" + server.port() + "/ until Ctrl-C");
      out.flush();
      new CountDownLatch(1).await();
    } catch (BindException e) {
      throw new UsageException(
          "cannot listen on port "
              + port
              + " ("
              + e.getMessage()
              + "). Choose another with --port.");
    }
    return ExitCode.VALID;
  }
}
