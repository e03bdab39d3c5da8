package seriatim.harness.fault;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import seriatim.harness.api.Promises;

/** Who is up and who can reach whom while these faults are in force. */
public record Situation(List<String> members, List<Fault> faults) {

  /** The nodes that are running and exchange messages with a majority. */
  public List<String> majoritySide() {
    return members.stream()
        .filter(
            node ->
                members.stream().filter(other -> talk(node, other)).count() > members.size() / 2)
        .toList();
  }

  /**
   * The nodes of which at least one must serve reads. Empty if the system is excused, as one with a
   * leader is while a disk is at fault: a leader that cannot write may still keep its followers.
   */
  public List<String> mustRead(Promises promises) {
    boolean halfAlive =
        faults.stream()
            .map(fault -> fault.kind().family().victims())
            .anyMatch(
                victims ->
                    victims == FaultKind.Victims.DISKS || victims == FaultKind.Victims.NODES);
    return promises.hasLeader() && (halfAlive || !isCleanSplit()) ? List.of() : majoritySide();
  }

  /** Whether some node can get a message to both of these, if need be through others. */
  public boolean haveCommonSource(String a, String b) {
    Set<Link> cut = new HashSet<>();
    faults.forEach(fault -> cut.addAll(fault.cut()));
    return !Collections.disjoint(sourcesOf(a, cut), sourcesOf(b, cut));
  }

  private List<String> sourcesOf(String node, Set<Link> cut) {
    List<String> sources = new ArrayList<>(List.of(node));
    Set<String> seen = new HashSet<>(sources);
    for (int i = 0; i < sources.size(); i++) {
      for (String from : members) {
        if (!seen.contains(from) && !cut.contains(new Link(from, sources.get(i)))) {
          seen.add(from);
          sources.add(from);
        }
      }
    }
    return sources;
  }

  /** The nodes of which at least one must serve writes. Empty if the system is excused. */
  public List<String> mustWrite(Promises promises) {
    return mustRead(promises).stream()
        .filter(node -> promises.singleWriter().orElse(node).equals(node))
        .toList();
  }

  /** Whether the network is in parts that are each fully connected and hear nothing of the rest. */
  private boolean isCleanSplit() {
    for (String a : members) {
      for (String b : members) {
        if (!isCut(a, b) && members.stream().anyMatch(c -> isCut(a, c) != isCut(b, c))) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean talk(String a, String b) {
    return isUp(a) && isUp(b) && !isCut(a, b) && !isCut(b, a);
  }

  private boolean isUp(String node) {
    return faults.stream().noneMatch(fault -> fault.nodes().contains(node));
  }

  private boolean isCut(String from, String to) {
    return faults.stream().anyMatch(fault -> fault.cut().contains(new Link(from, to)));
  }
}
