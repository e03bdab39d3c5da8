package seriatim.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import seriatim.harness.api.Db;
import seriatim.harness.api.SystemUnderTest;
import seriatim.harness.api.UsageException;
import seriatim.harness.cli.Systems;
import seriatim.harness.cluster.ForeignSystem;

/** A system, or one of its algorithms, under the name that the results give it. */
record Contender(
    String label, SystemUnderTest system, Optional<String> algorithm, List<String> assignments) {
  private static final Duration OP_TIMEOUT = Duration.ofSeconds(1);

  Contender(String label, SystemUnderTest system, Optional<String> algorithm) {
    this(label, system, algorithm, List.of());
  }

  /**
   * Finds a folder, SYSTEM, SYSTEM:ALGORITHM, or one of the reference node's algorithms by its own
   * name.
   */
  static Contender named(String label) {
    if (label.contains("/")) {
      return new Contender(label, Systems.named(label), Optional.empty());
    }
    List<Contender> all = new ArrayList<>();
    for (SystemUnderTest system : ServiceLoader.load(SystemUnderTest.class)) {
      all.add(new Contender(system.name(), system, Systems.algorithm(system, null)));
      String prefix = isReference(system) ? "" : system.name() + ":";
      system
          .algorithms()
          .forEach(name -> all.add(new Contender(prefix + name, system, Optional.of(name))));
    }
    return all.stream()
        .filter(subject -> subject.label.equals(label))
        .findFirst()
        .orElseThrow(
            () ->
                new UsageException(
                    "--systems does not know '"
                        + label
                        + "'. Choose from: "
                        + all.stream()
                            .map(Contender::label)
                            .sorted()
                            .collect(Collectors.joining(", "))));
  }

  /** With those values of {@code --set} that name an option of its own. */
  Contender taking(List<String> all) {
    return new Contender(
        label,
        system,
        algorithm,
        all.stream().filter(each -> system.options().containsKey(each.split("=", 2)[0])).toList());
  }

  boolean isReferenceNode() {
    return isReference(system);
  }

  Db configure(List<String> members) {
    return system.configure(
        Systems.Choices.forBenchmark(
            members, algorithm, Systems.options(system, assignments), OP_TIMEOUT));
  }

  private static boolean isReference(SystemUnderTest system) {
    return system.name().equals("scabd") && !(system instanceof ForeignSystem);
  }
}
