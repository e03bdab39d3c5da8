package seriatim.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import seriatim.harness.api.UsageException;

/** The nodes' memory under steady load, while one of them is down. */
final class Memory {
  private static final Path PROC = Path.of("/proc");
  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s*([0-9]+) kB");
  private static final int CLIENTS = 16;
  private static final Duration PAUSE = Duration.ofMillis(5);
  private static final int SAMPLES = 5;

  private Memory() {}

  static void requireSupport() {
    if (!Files.exists(PROC.resolve("self/status"))) {
      throw new UsageException("the memory scenario needs Linux's /proc");
    }
  }

  /** Adds the largest node's resident size after each fifth of the time. */
  static Map<String, Double> soak(BenchCluster cluster, Duration duration)
      throws IOException, InterruptedException {
    List<String> others = BenchCluster.MEMBERS.subList(0, 2);
    cluster.nodes.kill(BenchCluster.MEMBERS.subList(2, 3));
    Meter.Total total = new Meter.Total();
    Map<String, Double> sizes = new TreeMap<>();
    try (Load load = new Load(cluster, others, CLIENTS, Experiment.MEMORY.writeShare, PAUSE)) {
      load.run(Duration.ZERO);
      for (int sample = 1; sample <= SAMPLES; sample++) {
        load.run(duration.dividedBy(SAMPLES), total);
        sizes.put("rss_" + sample + "_mib", largestChildMib());
      }
    }
    Map<String, Double> figures = total.figures();
    figures.putAll(sizes);
    return figures;
  }

  private static double largestChildMib() throws IOException {
    long largestKib = 0;
    for (ProcessHandle child : ProcessHandle.current().descendants().toList()) {
      Matcher size = RESIDENT.matcher(Files.readString(PROC.resolve(child.pid() + "/status")));
      largestKib = Math.max(largestKib, size.find() ? Long.parseLong(size.group(1)) : 0);
    }
    return largestKib / 1024.0;
  }
}
