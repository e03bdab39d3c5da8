package seriatim.harness.cluster.ssh;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a host says about itself.
 *
 * @param lines the reply to the agent's {@code facts}
 */
record Facts(List<String> lines) {
  private static final int JAVA_MIN = 17;
  private static final Pattern JAVA_VERSION = Pattern.compile("version \"(?:1\\.)?([0-9]{1,4})");

  /** Each thing that the host lacks, with its cure. */
  List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (values("root").isEmpty()) {
      String user = String.join("", values("user"));
      problems.add(
          ("%s has no sudo without a password. Put `%s ALL=(ALL) NOPASSWD: ALL` into"
                  + " /etc/sudoers.d, or choose another --username.")
              .formatted(user, user));
    }
    if (java().isEmpty()) {
      problems.add(
          "no Java 17 or newer on the PATH or in JAVA_HOME"
              + values("java-version").stream()
                  .findFirst()
                  .map(v -> " (found " + v + ")")
                  .orElse("")
              + ". Install it: apt-get install openjdk-17-jre-headless");
    }
    requireTools(problems, "nftables", "nft");
    requireTools(problems, "iproute2", "ip", "ss");
    requireTools(problems, "util-linux", "flock", "setsid");
    if (!values("foreign").isEmpty()) {
      problems.add(
          "/var/lib/seriatim holds files that are not the harness's, such as "
              + values("foreign").get(0)
              + ". Move them, or use another host.");
    }
    return problems;
  }

  private void requireTools(List<String> problems, String inPackage, String... tools) {
    if (!values("tool").containsAll(List.of(tools))) {
      problems.add("no " + inPackage + ". Install it: apt-get install " + inPackage);
    }
  }

  /** The path of the first Java that is new enough. */
  Optional<String> java() {
    List<String> versions = values("java-version");
    for (int i = 0; i < versions.size(); i++) {
      Matcher version = JAVA_VERSION.matcher(versions.get(i));
      if (version.find() && Integer.parseInt(version.group(1)) >= JAVA_MIN) {
        return Optional.of(values("java").get(i));
      }
    }
    return Optional.empty();
  }

  /** The addresses of its interfaces, but for loopback and link-local ones. */
  List<InetAddress> addresses() {
    return values("address").stream().flatMap(text -> SshTargets.literal(text).stream()).toList();
  }

  /**
   * The best addresses for its node: one, or else the user has to choose. An address that another
   * host has too, such as VirtualBox's 10.0.2.15, is no use. The one at which SSH arrived is best,
   * unless that is only a way in for management.
   */
  List<InetAddress> candidates(Collection<InetAddress> ofOthers, boolean sshIsForManagement) {
    List<InetAddress> own = addresses().stream().filter(a -> !ofOthers.contains(a)).toList();
    Optional<InetAddress> arrival =
        connection(2).flatMap(SshTargets::literal).filter(own::contains);
    List<InetAddress> rest = own.stream().filter(a -> !arrival.equals(Optional.of(a))).toList();
    List<InetAddress> restV4 = rest.stream().filter(a -> a.getAddress().length == 4).toList();
    if (arrival.isPresent() && (!sshIsForManagement || restV4.isEmpty())) {
      return List.of(arrival.get());
    }
    return restV4.isEmpty() ? rest : restV4;
  }

  /** The address that SSH came from. */
  Optional<InetAddress> sshSource() {
    return connection(0).flatMap(SshTargets::literal);
  }

  /** The port that SSH arrived at. */
  Optional<Integer> sshPort() {
    return connection(3).filter(port -> port.matches("[0-9]{1,5}")).map(Integer::valueOf);
  }

  private Optional<String> connection(int field) {
    return Stream.of(String.join("", values("connection")).split(" ", -1)).skip(field).findFirst();
  }

  private List<String> values(String name) {
    return lines.stream()
        .filter(line -> line.startsWith(name + " "))
        .map(line -> line.substring(name.length() + 1))
        .toList();
  }
}
