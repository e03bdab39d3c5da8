package seriatim.harness.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.store.Description;
import seriatim.harness.store.RunFolder;

/** Stored runs that have not been analyzed yet. */
public final class Runs {
  private Runs() {}

  /** A run in which a process misses its own write, 50 seconds in. */
  public static RunFolder invalid(Path store, String workload, Instant started) throws IOException {
    RunFolder folder =
        RunFolder.create(
            store,
            new Description(
                "1",
                started,
                "mock",
                Optional.empty(),
                "b",
                "nowhere",
                List.of("n1", "n2"),
                workload,
                FaultMix.parse("none"),
                1,
                Promises.sequential(),
                Duration.ofSeconds(10),
                List.of("test")));
    Files.writeString(
        folder.history(),
        """
        {:time 50000000000 :type :invoke :process 0 :f :write :value ["x" 1] :node "n1"}
        {:time 50010000000 :type :ok :process 0 :f :write :value ["x" 1] :node "n1"}
        {:time 50020000000 :type :invoke :process 0 :f :read :value ["x" nil] :node "n2"}
        {:time 50030000000 :type :ok :process 0 :f :read :value ["x" nil] :node "n2"}
        """);
    return folder;
  }
}
