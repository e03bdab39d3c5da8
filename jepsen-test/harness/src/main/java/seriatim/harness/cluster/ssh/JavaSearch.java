package seriatim.harness.cluster.ssh;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.agent.Machine;

/** Looks for Java on all hosts when a system first asks for it, so that other systems need none. */
final class JavaSearch {
  private static final int VERSION_MIN = 17;
  private static final Pattern LINE =
      Pattern.compile(".*version \"(?:1\\.)?([0-9]{1,4})[^\t]*\t(.+)");

  /** The agent's names for where it looks, the user's own choice first. */
  private static final List<String> PLACES = List.of("session", "login", "packages");

  private final List<Machine> machines;
  private final Function<Machine, Packages> packages;
  private final Map<String, String> found = new ConcurrentHashMap<>();
  private @Nullable UsageException refusal;

  JavaSearch(List<Machine> machines, Function<Machine, Packages> packages) {
    this.machines = machines;
    this.packages = packages;
  }

  /**
   * The path of the machine's Java.
   *
   * @throws UsageException naming every host that has none
   */
  synchronized String on(Machine machine) {
    if (refusal == null && found.size() < machines.size()) {
      try {
        Preflight.stage(machines, this::search);
      } catch (UsageException e) {
        refusal = e;
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
    }
    if (refusal != null) {
      throw refusal;
    }
    return Objects.requireNonNull(found.get(machine.id()));
  }

  private List<String> search(Machine machine) throws IOException {
    String tooOld = "";
    for (String place : PLACES) {
      String listing = machine.require("javas", place);
      Optional<String> java = firstNewEnough(listing);
      if (java.isPresent()) {
        found.put(machine.id(), java.get());
        return List.of();
      }
      if (tooOld.isEmpty() && !listing.isEmpty()) {
        tooOld = " (found " + listing.split("\t", 2)[0] + ")";
      }
    }
    return List.of(
        "no Java 17 or newer on the PATH, a login's PATH, in JAVA_HOME or in /usr/lib/jvm"
            + tooOld
            + ", and this system needs it. "
            + packages.apply(machine).installJava());
  }

  /** Reads lines of what {@code java -version} says, a tab and a path. */
  static Optional<String> firstNewEnough(String listing) {
    return listing
        .lines()
        .map(LINE::matcher)
        .filter(Matcher::matches)
        .filter(line -> Integer.parseInt(line.group(1)) >= VERSION_MIN)
        .map(line -> line.group(2))
        .findFirst();
  }
}
