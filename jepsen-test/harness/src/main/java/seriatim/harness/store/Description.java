package seriatim.harness.store;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import seriatim.harness.api.Promises;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.util.Shell;

/**
 * What was tested and what the verdict requires. It is written before the run starts, and with the
 * history it is all that analysis needs.
 *
 * @param build which build of the system ran
 * @param where what the nodes ran on
 * @param patience how long a system may make no progress where it must
 * @param rerun the arguments that repeat the run
 * @param obstacles by word of {@code --nemesis}, why the cluster could not have made that fault
 */
public record Description(
    String version,
    Instant started,
    String system,
    Optional<String> algorithm,
    String build,
    String where,
    List<String> members,
    String workload,
    FaultMix faults,
    long seed,
    Promises promises,
    Duration patience,
    List<String> rerun,
    Map<String, String> obstacles) {

  /** The version of a run folder's layout and files. Each has only added to the one before. */
  public static final int FORMAT = 2;

  /** A run on a cluster that can make any fault. */
  public Description(
      String version,
      Instant started,
      String system,
      Optional<String> algorithm,
      String build,
      String where,
      List<String> members,
      String workload,
      FaultMix faults,
      long seed,
      Promises promises,
      Duration patience,
      List<String> rerun) {
    this(
        version, started, system, algorithm, build, where, members, workload, faults, seed,
        promises, patience, rerun, Map.of());
  }

  /** The same run, for a plan that was made some time before it starts. */
  public Description startedAt(Instant time) {
    return new Description(
        version, time, system, algorithm, build, where, members, workload, faults, seed, promises,
        patience, rerun, obstacles);
  }

  /** The name of the run's group in the store. */
  public String name() {
    return system + algorithm.map(name -> "-" + name).orElse("") + "-" + workload;
  }

  /** A line for a person. */
  public String headline() {
    return "%s%s on %d %s (%s), workload %s, nemesis %s, seed %d"
        .formatted(
            system,
            algorithm.map(name -> " " + name).orElse(""),
            members.size(),
            members.size() == 1 ? "node" : "nodes",
            where,
            workload,
            faults.label(),
            seed);
  }

  /** The command that repeats the run, quoted for a shell. */
  public String rerunCommand() {
    return Shell.quote(System.getProperty("seriatim.command", "./seriatim"))
        + " "
        + Shell.join(rerun);
  }

  public Map<String, Object> toData() {
    Map<String, Object> promised = new LinkedHashMap<>();
    promised.put("linearizable", promises.isLinearizable());
    promised.put("logical-times", promises.hasLogicalTimes());
    promised.put("leader", promises.hasLeader());
    promised.put("redirects", promises.hasRedirects());
    promised.put("needs-every-node", promises.needsEveryNode());
    promises.maxLag().ifPresent(lag -> promised.put("max-lag-ms", lag.toMillis()));
    promises.singleWriter().ifPresent(writer -> promised.put("single-writer", writer));

    Map<String, Object> data = new LinkedHashMap<>();
    data.put("format", FORMAT);
    data.put("version", version);
    data.put("started", started.toString());
    data.put("system", system);
    algorithm.ifPresent(name -> data.put("algorithm", name));
    data.put("build", build);
    data.put("where", where);
    data.put("nodes", members);
    data.put("workload", workload);
    data.put("nemesis", faults.words());
    data.put("seed", seed);
    data.put("promises", promised);
    data.put("patience-ms", patience.toMillis());
    data.put("rerun", rerun);
    data.put("obstacles", obstacles);
    return data;
  }

  static Description from(Fields data) {
    if (data.number("format") < 1 || data.number("format") > FORMAT) {
      throw new UsageException(
          "the run has format "
              + data.number("format")
              + ", and this release reads only formats 1 to "
              + FORMAT
              + ". Use a newer Seriatim.");
    }
    Fields promised = data.fields("promises");
    Promises promises =
        promised.flag("linearizable") ? Promises.linearizable() : Promises.sequential();
    promises = promised.flag("logical-times") ? promises.withLogicalTimes() : promises;
    promises = promised.flag("leader") ? promises.withLeader() : promises;
    promises =
        promised.optionalString("single-writer").map(promises::withSingleWriter).orElse(promises);
    if (promised.names().contains("max-lag-ms")) {
      if (promised.number("max-lag-ms") < 0) {
        throw promised.bad("max-lag-ms");
      }
      promises = promises.withMaxLag(Duration.ofMillis(promised.number("max-lag-ms")));
    }
    Map<String, String> obstacles = new LinkedHashMap<>();
    if (data.number("format") >= 2) {
      promises = promised.flag("redirects") ? promises.withRedirects() : promises;
      promises =
          promised.flag("needs-every-node", false) ? promises.withEveryNodeNeeded() : promises;
      Fields stored = data.fields("obstacles");
      stored.names().forEach(word -> obstacles.put(word, stored.string(word)));
    }
    List<String> members = data.strings("nodes");
    if (members.isEmpty() || !members.stream().allMatch(RunFolder::isPlainName)) {
      throw data.bad("nodes");
    }
    try {
      return new Description(
          data.string("version"),
          Instant.parse(data.string("started")),
          data.string("system"),
          data.optionalString("algorithm"),
          data.string("build"),
          data.string("where"),
          members,
          data.string("workload"),
          new FaultMix(data.strings("nemesis")),
          data.number("seed"),
          promises,
          Duration.ofMillis(data.number("patience-ms")),
          data.strings("rerun"),
          obstacles);
    } catch (java.time.format.DateTimeParseException e) {
      throw data.bad("started");
    }
  }
}
