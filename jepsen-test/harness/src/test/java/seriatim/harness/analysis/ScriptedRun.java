package seriatim.harness.analysis;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import seriatim.harness.api.Completion;
import seriatim.harness.api.Promises;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultMix;
import seriatim.harness.report.Report;
import seriatim.harness.store.Description;
import seriatim.harness.store.FaultEvent;
import seriatim.harness.store.HistoryWriter;
import seriatim.harness.store.Recorder;
import seriatim.harness.store.RunFolder;

/** Writes a run's history by hand, on a clock that the test moves. */
final class ScriptedRun {
  static final List<String> MEMBERS = List.of("n1", "n2", "n3");

  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final Map<String, String> memory = new LinkedHashMap<>();
  private final Promises promises;
  private final String nemesis;
  private long nowMs;
  private long values;

  private int windows;
  final Recorder history = new HistoryWriter(bytes, () -> ++nowMs * 1_000_000);

  ScriptedRun(Promises promises, String nemesis) {
    this.promises = promises;
    this.nemesis = nemesis;
  }

  static Description description(Promises promises, String nemesis) {
    return new Description(
        "1",
        Instant.EPOCH,
        "mock",
        Optional.empty(),
        "b",
        "nowhere",
        MEMBERS,
        "register",
        FaultMix.parse(nemesis),
        1,
        promises,
        Duration.ofSeconds(10),
        List.of("test"));
  }

  void pass(int seconds) {
    nowMs += seconds * 1000L;
  }

  void op(int process, String node, String key, String value, Completion completion) {
    history.invoke(process, node, key, value);
    history.complete(
        process,
        node,
        key,
        value,
        completion.isOk() && completion.logicalTimes() == null && promises.hasLogicalTimes()
            ? completion.at(2 * nowMs, 2 * nowMs + 1)
            : completion);
  }

  void write(int process, String node, String key) {
    memory.put(key, Long.toString(++values));
    op(process, node, key, memory.get(key), Completion.written());
  }

  void failWrite(int process, String node) {
    op(process, node, "r0", Long.toString(++values), Completion.fail("timeout"));
  }

  void read(int process, String node, String key) {
    op(process, node, key, null, Completion.read(memory.get(key)));
  }

  /** Enough healthy work by process 0, ending with its marker. */
  void work() {
    for (int i = 0; i < Analysis.SUCCESSES_MIN; i++) {
      write(0, "n1", "r0");
      read(0, "n1", "r0");
    }
    write(0, "n1", "marker-0");
  }

  void under(Fault fault, long effect, Runnable during) {
    FaultEvent started = FaultEvent.start(++windows, fault, history, () -> effect);
    during.run();
    started.stop(history, () -> 0);
  }

  /** Ends the run: on each node a new process writes, then does as {@code reader} says. */
  void finish(BiConsumer<Integer, String> reader) {
    history.note(Recorder.FINAL_READS, null);
    for (int i = 0; i < MEMBERS.size(); i++) {
      write(100 + i, MEMBERS.get(i), "marker-" + (100 + i));
      reader.accept(100 + i, MEMBERS.get(i));
    }
    history.note(Recorder.FINISHED, null);
  }

  void finish() {
    finish(
        (process, node) -> {
          read(process, node, "marker-0");
          read(process, node, "r0");
        });
  }

  /** Stores the run and analyzes its folder. */
  Results analyze(Path store) throws IOException {
    RunFolder folder = RunFolder.create(store, description(promises, nemesis));
    Files.write(folder.history(), bytes.toByteArray());
    return Report.analyze(folder);
  }

  /** A compare-and-set from what the register holds. */
  void cas(int process, String node, String key, Completion completion) {
    String value = Long.toString(++values);
    history.invoke(process, node, key, memory.get(key), value);
    history.complete(process, node, key, memory.get(key), value, completion);
    if (completion.isOk()) {
      memory.put(key, value);
    }
  }

  /** A compare-and-set from a value that was never written. */
  void refusedCas(int process, String node, String key) {
    String value = Long.toString(++values);
    history.invoke(process, node, key, "999999", value);
    history.complete(process, node, key, "999999", value, Completion.mismatch());
  }
}
