package seriatim.systems.scabd.contract;

import java.nio.file.Path;
import java.util.HashMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract's quick clauses on storage and sessions, as judges for .ci/mutation. */
class ContractJudge {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"client", "failover", "syncs", "old-folder"})
  void keeps(String name) throws Exception {
    Clause clause =
        Clause.all().stream().filter(each -> each.name().equals(name)).findAny().orElseThrow();
    try (TestBed bed =
        new TestBed(folder, folder.resolve("no jar is started"), 1, new HashMap<>())) {
      clause.trial().run(bed);
    }
  }
}
