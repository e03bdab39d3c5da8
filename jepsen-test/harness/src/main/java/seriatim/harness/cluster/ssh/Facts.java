package seriatim.harness.cluster.ssh;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a host says about itself.
 *
 * @param lines the reply to the agent's {@code facts}
 */
record Facts(List<String> lines) {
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
    requireTools(problems, "nftables", "nft");
    requireTools(problems, "iproute2", "ip", "ss");
    requireTools(problems, "util-linux", "flock", "setsid");
    if (!values("tool").contains("listener")) {
      problems.add("no perl or python3, to try its ports with. " + packages().install("perl"));
    }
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
      problems.add("no " + inPackage + ". " + packages().install(inPackage));
    }
  }

  Packages packages() {
    return new Packages(
        List.of(
            (String.join(" ", values("os-ID")) + " " + String.join(" ", values("os-ID_LIKE")))
                .split(" ", -1)),
        String.join("", values("os-VERSION_ID")));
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
