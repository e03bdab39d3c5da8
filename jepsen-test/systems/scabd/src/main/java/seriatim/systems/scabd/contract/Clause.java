package seriatim.systems.scabd.contract;

import java.util.List;

/** One group of the node's promises, and the trial that throws if a build breaks one. */
record Clause(String name, Trial trial) {
  interface Trial {
    void run(TestBed bed) throws Exception;
  }

  /** Those that wait longest come first. */
  static List<Clause> all() {
    return List.of(
        new Clause("stalls", OverloadClauses::stalls),
        new Clause("pipelines", WireClauses::pipelines),
        new Clause("links", PeerClauses::links),
        new Clause("syncs", FolderClauses::syncs),
        new Clause("flags", ProgramClauses::flags),
        new Clause("command-line", ProgramClauses::commandLine),
        new Clause("overload", OverloadClauses::largeValues),
        new Clause("departures", OverloadClauses::departures),
        new Clause("replace", OperatorClauses::replace),
        new Clause("lag", OperatorClauses::lag),
        new Clause("data", ClusterClauses::data),
        new Clause("algorithms", ClusterClauses::algorithms),
        new Clause("embedding", ClusterClauses::embedding),
        new Clause("client", ClientClauses::outcomes),
        new Clause("failover", ClientClauses::failover),
        new Clause("bad-input", WireClauses::badInput),
        new Clause("secret", WireClauses::secret),
        new Clause("hello", LibraryClauses::hello),
        new Clause("transactions", LibraryClauses::transactions),
        new Clause("strangers", PeerClauses::strangers),
        new Clause("incarnations", PeerClauses::incarnations),
        new Clause("damage", FolderClauses::damage),
        new Clause("old-folder", FolderClauses::oldFolder));
  }
}
