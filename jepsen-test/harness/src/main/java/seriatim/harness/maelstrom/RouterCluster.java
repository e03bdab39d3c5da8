package seriatim.harness.maelstrom;

import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.cluster.local.LocalCluster;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.store.RunFolder;

/** Local processes whose only network is a {@link Router}. It needs no root and no sandbox. */
record RouterCluster(List<String> members) implements ClusterProvider {
  @Override
  public String where() {
    return "routed by the harness";
  }

  @Override
  public Map<FaultKind.Family, String> obstacles() {
    Map<FaultKind.Family, String> obstacles = new EnumMap<>(FaultKind.Family.class);
    obstacles.put(FaultKind.Family.RESET, "Maelstrom nodes have no connections");
    FaultKind.Family.GENERAL.stream()
        .filter(FaultKind.Family::needsDisk)
        .forEach(family -> obstacles.put(family, "Maelstrom nodes have no disks"));
    return obstacles;
  }

  @Override
  public TestCluster open(RunFolder folder, List<String> peerPorts, Set<FaultKind> faults)
      throws IOException {
    return LocalCluster.joinedBy(new Router(members, folder), members, folder);
  }
}
