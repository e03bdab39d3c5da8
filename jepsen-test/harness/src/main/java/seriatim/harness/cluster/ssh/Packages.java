package seriatim.harness.cluster.ssh;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Says how to install things on a host, from what its {@code /etc/os-release} holds.
 *
 * @param ids the distribution, then those that it is like, the closest first
 */
record Packages(List<String> ids, String version) {
  /** A family's command, and its names for iproute2 and for a Java that is new enough. */
  private record Manager(String command, String iproute, String java) {}

  private static final String APT = "apt-get install";
  private static final String DNF = "dnf install";
  private static final Map<String, Manager> MANAGERS =
      Map.of(
          "debian", new Manager(APT, "iproute2", "default-jre-headless"),
          "ubuntu", new Manager(APT, "iproute2", "openjdk-21-jre-headless"),
          "fedora", new Manager(DNF, "iproute", "java-latest-openjdk-headless"),
          "rhel", new Manager(DNF, "iproute", "java-21-openjdk-headless"),
          "amzn", new Manager(DNF, "iproute", "java-21-amazon-corretto-headless"),
          "suse", new Manager("zypper install", "iproute2", "java-21-openjdk-headless"),
          "alpine", new Manager("apk add", "iproute2", "openjdk21-jre-headless"),
          "arch", new Manager("pacman -S", "iproute2", "jre-openjdk-headless"));

  /** A sentence on how to get the package that has this name in Debian. */
  String install(String name) {
    return manager()
        .map(manager -> sentence(manager, name.equals("iproute2") ? manager.iproute() : name))
        .orElse("Install it with the host's package manager.");
  }

  /**
   * Each release of Debian has one Java, its default. Only Debian 11 has 17 beside an older one.
   */
  String installJava() {
    boolean bullseye = ids.get(0).equals("debian") && version.equals("11");
    return manager()
        .map(manager -> sentence(manager, bullseye ? "openjdk-17-jre-headless" : manager.java()))
        .orElse("Install one with the host's package manager.");
  }

  private Optional<Manager> manager() {
    return ids.stream().filter(MANAGERS::containsKey).findFirst().map(MANAGERS::get);
  }

  private static String sentence(Manager manager, String name) {
    return "Install it: " + manager.command() + " " + name;
  }
}
