package seriatim.node;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import seriatim.node.protocol.Algorithm;

/** {@code init}: makes a member's data folder. */
@Command(name = "init", sortOptions = false, description = "Make a member's data folder.")
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
final class InitCommand implements Callable<Integer> {
  @Option(names = "--data", required = true, paramLabel = "DIR", description = "The folder.")
  Path data;

  @Option(names = "--cluster", required = true, paramLabel = "NAME", description = "Its cluster.")
  String cluster;

  @Option(names = "--id", required = true, paramLabel = "ID", description = "This member.")
  String id;

  @Option(
      names = "--members",
      required = true,
      paramLabel = "ID,ID,...",
      description = "All members, in the same order for each.")
  String members;

  @Option(
      names = "--algorithm",
      paramLabel = "A",
      description = "sc-abd (the default), mw-abd or abd.")
  Algorithm algorithm = Algorithm.SC_ABD;

  @Option(
      names = "--replace",
      description = "The member has lost its data: it will copy from the others before it votes.")
  boolean replace;

  @Override
  public Integer call() throws IOException {
    List<String> ids = Arrays.stream(members.split(",", -1)).map(String::strip).toList();
    if (replace) {
      Node.initReplacement(data, cluster, id, ids, algorithm);
    } else {
      Node.init(data, cluster, id, ids, algorithm);
    }
    return 0;
  }
}
