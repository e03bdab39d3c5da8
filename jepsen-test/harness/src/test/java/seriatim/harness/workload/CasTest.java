package seriatim.harness.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import seriatim.checker.Checker;
import seriatim.checker.History;
import seriatim.checker.Model;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.store.HistoryWriter;
import seriatim.harness.store.Recorder;

class CasTest {
  /** Takes three threads in turn through a store that is one map, and records them. */
  private static History drive(Workload workload, boolean hasCas, int threads) throws Exception {
    WorkloadContext context =
        new WorkloadContext(
            List.of("n1", "n2"),
            Promises.linearizable().withSingleWriter("n1"),
            0,
            Duration.ofSeconds(1),
            hasCas);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    AtomicLong clock = new AtomicLong();
    Recorder history = new HistoryWriter(bytes, clock::incrementAndGet);
    Map<String, String> store = new HashMap<>();
    List<Generator> generators = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      generators.add(
          new MarkerGenerator(context, workload.generator(context, i, new SplittableRandom(i))));
    }
    for (int turn = 0; turn < 900; turn++) {
      int process = turn % threads;
      Invocation step = generators.get(process).next(process, clock.get());
      String expected = step.swap() == null ? null : step.swap().expected();
      String value =
          expected != null
              ? step.swap().value()
              : step.isWrite() ? context.ledger().nextValue() : null;
      Completion completion = Completion.written();
      if (value == null) {
        completion = Completion.read(store.get(step.key()));
      } else if (expected == null) {
        store.put(step.key(), value);
      } else if (!store.replace(step.key(), expected, value)) {
        completion = Completion.mismatch();
      }
      history.invoke(process, step.node(), step.key(), expected, value);
      history.complete(process, step.node(), step.key(), expected, value, completion);
      generators.get(process).completed(step, completion);
    }
    return History.reader().read(new ByteArrayInputStream(bytes.toByteArray()), "history");
  }

  @ParameterizedTest
  @EnumSource(Workload.class)
  void everyWorkloadHasSuccessesAndRefusalsEvenWithOneClient(Workload workload) throws Exception {
    for (int threads : List.of(1, 3)) {
      History history = drive(workload, true, threads);
      List<Operation> swaps =
          history.operations().stream()
              .filter(op -> op.function() == Operation.Function.CAS)
              .toList();
      assertThat(swaps).extracting(op -> op.error().orElse("ok")).containsOnly("ok", "mismatch");
      assertThat(swaps)
          .allMatch(op -> op.expected() != null && op.node().orElseThrow().equals("n1"));
      assertThat(history.operations())
          .filteredOn(op -> op.function() != Operation.Function.READ)
          .extracting(Operation::value)
          .doesNotHaveDuplicates();
      assertThat(Checker.of(Model.LINEARIZABLE).check(history).verdict()).isEqualTo(Verdict.VALID);
    }
  }

  @Test
  void aSystemWithoutItGetsNone() throws Exception {
    assertThat(drive(Workload.MIXED, false, 3).operations())
        .noneMatch(op -> op.function() == Operation.Function.CAS);
  }
}
