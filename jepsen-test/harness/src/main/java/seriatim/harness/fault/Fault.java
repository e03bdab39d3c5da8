package seriatim.harness.fault;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One fault, with its victims chosen.
 *
 * @param nodes the nodes whose processes or disks it strikes
 * @param cut the links that it cuts
 * @param amount the milliseconds of a delay, or the percentage of packets lost
 * @param name which of a system's own faults it is, or else empty
 */
public record Fault(FaultKind kind, List<String> nodes, List<Link> cut, long amount, String name) {

  /** Past this, a longer time-out makes no longer delay: nodes would rightly call the link dead. */
  private static final long DELAY_SCALE_MS_MAX = 2000;

  public Fault(FaultKind kind, List<String> nodes, List<Link> cut, long amount) {
    this(kind, nodes, cut, amount, "");
  }

  public Fault named(String own) {
    return new Fault(kind, nodes, cut, amount, own);
  }

  /** Chooses victims for a fault of this kind. A delay stays well under {@code opTimeout}. */
  public static Fault choose(
      FaultKind kind, List<String> members, Duration opTimeout, Random random) {
    List<String> order = new ArrayList<>(members);
    Collections.shuffle(order, random);
    int n = order.size();
    return switch (kind) {
      case PARTITION_ONE -> partition(kind, between(order.subList(0, 1), order.subList(1, n)));
      case PARTITION_HALVES ->
          partition(kind, between(order.subList(0, n / 2), order.subList(n / 2, n)));
      case PARTITION_BRIDGE ->
          partition(kind, between(order.subList(0, n / 2), order.subList(n / 2 + 1, n)));
      case PARTITION_RING -> partition(kind, ring(order));
      case PARTITION_ONE_WAY -> {
        List<Link> outward = from(order.subList(0, 1), order.subList(1, n));
        yield partition(
            kind, random.nextBoolean() ? outward : outward.stream().map(Link::reversed).toList());
      }
      case RESET -> new Fault(kind, List.of(), List.of(), 0);
      case DELAY ->
          new Fault(
              kind,
              List.of(),
              List.of(),
              1
                  + (long)
                      (Math.min(opTimeout.toMillis(), DELAY_SCALE_MS_MAX)
                          * random.nextDouble(0.02, 0.12)));
      case LOSS -> new Fault(kind, List.of(), List.of(), random.nextInt(5, 26));
      case KILL_ONE, POWER_ONE, OWN, UPGRADE, REPLACE -> strike(kind, order.subList(0, 1));
      case KILL_MAJORITY, POWER_MAJORITY -> strike(kind, order.subList(0, n / 2 + 1));
      case KILL_ALL, POWER_ALL, DISK_STALL_CUT, WIPE -> strike(kind, order);
      case DISK_STALL, DISK_FULL -> strike(kind, order.subList(0, 1 + random.nextInt(n)));
      case PAUSE -> strike(kind, order.subList(0, 1 + random.nextInt(Math.max(1, (n - 1) / 2))));
    };
  }

  /** A fault on these nodes' processes. */
  public static Fault strike(FaultKind kind, List<String> nodes) {
    return new Fault(kind, nodes.stream().sorted().toList(), List.of(), 0);
  }

  private static Fault partition(FaultKind kind, List<Link> cut) {
    return new Fault(
        kind,
        List.of(),
        cut.stream().sorted(Comparator.comparing(Link::from).thenComparing(Link::to)).toList(),
        0);
  }

  private static List<Link> from(List<String> senders, List<String> receivers) {
    return senders.stream()
        .flatMap(from -> receivers.stream().map(to -> new Link(from, to)))
        .toList();
  }

  private static List<Link> between(List<String> some, List<String> others) {
    return Stream.concat(from(some, others).stream(), from(others, some).stream()).toList();
  }

  /**
   * Each node hears a majority, and no two the same one. Three nodes cannot do that with two-way
   * links, so their ring runs one way.
   */
  private static List<Link> ring(List<String> order) {
    int n = order.size();
    int reach = (n / 2 + 1) / 2;
    List<Link> cut = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int ahead = reach + 1; ahead < (n == 3 ? n : n - reach); ahead++) {
        cut.add(new Link(order.get(i), order.get((i + ahead) % n)));
      }
    }
    return cut;
  }

  /** A few words for a person, such as "kill-one n2" or "partition-one n1 | n2 n3". */
  public String describe(List<String> members) {
    String detail =
        switch (kind.family()) {
          case PARTITION -> describeCut(members);
          case DELAY -> amount + " ms";
          case LOSS -> amount + "%";
          default -> String.join(" ", nodes);
        };
    return ((name.isEmpty() ? kind.label() : name) + " " + detail).strip();
  }

  private String describeCut(List<String> members) {
    if (!cut.stream().allMatch(link -> cut.contains(link.reversed()))) {
      return "cuts "
          + cut.stream()
              .map(link -> link.from() + ">" + link.to())
              .collect(Collectors.joining(" "));
    }
    List<List<String>> views =
        members.stream()
            .map(node -> members.stream().filter(to -> !cut.contains(new Link(node, to))).toList())
            .filter(view -> view.size() < members.size())
            .distinct()
            .toList();
    return views.stream().map(view -> String.join(" ", view)).collect(Collectors.joining(" | "));
  }
}
