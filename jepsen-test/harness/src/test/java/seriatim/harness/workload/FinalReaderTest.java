package seriatim.harness.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;

class FinalReaderTest {
  private final WorkloadContext context =
      new WorkloadContext(List.of("n1"), Promises.sequential(), 0, Duration.ofSeconds(1));

  @BeforeEach
  void write() {
    context.ledger().record("r0", "1", Completion.written());
    context.ledger().record("marker-0", "2", Completion.written());
    context.ledger().record("r1", "3", Completion.info("timeout"));
  }

  /** Drives a reader a second a step, and returns the keys it touched. */
  private List<String> drive(Function<Invocation, Completion> store) {
    FinalReader reader = new FinalReader(context, "n1", Duration.ofSeconds(3));
    List<String> keys = new ArrayList<>();
    for (Invocation step = reader.next(9, 0);
        step != null;
        step = reader.next(9, keys.size() * 1_000_000_000L)) {
      keys.add(step.key());
      assertThat(keys).hasSizeLessThan(100);
      reader.completed(step, store.apply(step));
    }
    return keys;
  }

  @Test
  void readsRegistersOnlyOnceTheMarkerShows() {
    Iterator<String> reads = Arrays.asList(null, "1", "2", "1").iterator();
    assertThat(drive(step -> step.isWrite() ? Completion.written() : Completion.read(reads.next())))
        .containsExactly("marker-9", "marker-0", "marker-0", "marker-0", "r0");
  }

  @Test
  void stillReadsRegistersIfAMarkerNeverShows() {
    assertThat(drive(step -> step.isWrite() ? Completion.written() : Completion.read(null)))
        .endsWith("marker-0", "r0");
  }

  @Test
  void givesUpOnANodeThatServesNothing() {
    assertThat(drive(step -> Completion.fail("down"))).contains("marker-9", "marker-0", "r0");
    assertThat(drive(step -> Completion.info("down"))).contains("marker-9", "marker-0");
  }

  @Test
  void aNewProcessReadsTheMarkersAgainAndThenOnlyWhatIsLeft() {
    context.ledger().record("r2", "4", Completion.written());
    Iterator<Completion> replies =
        List.of(
                Completion.written(),
                Completion.read("2"),
                Completion.read("1"),
                Completion.info("died"),
                Completion.read("2"),
                Completion.read("4"))
            .iterator();
    assertThat(drive(step -> replies.next()))
        .containsExactly("marker-9", "marker-0", "r0", "r2", "marker-0", "r2");
  }
}
