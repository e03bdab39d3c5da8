package seriatim.harness.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;

class MarkerGeneratorTest {
  private static final long SECOND = 1_000_000_000L;

  private final WorkloadContext context =
      new WorkloadContext(
          List.of("n1", "n2", "n3"), Promises.sequential(), 0, Duration.ofSeconds(1));
  private final MarkerGenerator marking =
      new MarkerGenerator(
          context, Workload.REGISTER.generator(context, 0, new SplittableRandom(1)));

  @BeforeEach
  void write() {
    marking.completed(Invocation.write(0, "n1", "r0"), Completion.written());
  }

  @Test
  void aMarkerThatFailsDoesNotHoldUpTheWorkload() {
    Invocation marker = marking.next(7, SECOND);
    assertThat(marker.key()).isEqualTo("marker-7");
    marking.completed(marker, Completion.fail("timeout"));
    assertThat(marking.next(7, 2 * SECOND).key()).startsWith("r");
  }

  @Test
  void theLastMarkerIsTriedUntilItIsAcknowledged() {
    marking.finish();
    marking.completed(marking.next(7, 0), Completion.fail("timeout"));
    Invocation again = marking.next(7, 0);
    assertThat(again.key()).isEqualTo("marker-7");
    marking.completed(again, Completion.written());
    assertThat(marking.next(7, 0)).isNull();
  }
}
