package seriatim.harness.store;

import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import seriatim.checker.History;
import seriatim.checker.HistoryBuilder;
import seriatim.harness.api.Completion;

/** Builds in memory the history that {@link HistoryWriter} would write. For one thread. */
public final class MemoryRecorder implements Recorder {
  private final HistoryBuilder builder = History.builder();
  private final LongSupplier clockNanos;

  public MemoryRecorder(LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
  }

  @Override
  public void invoke(
      int process, String node, String key, @Nullable String expected, @Nullable String value) {
    if (value == null) {
      builder.invokeRead(process, key);
    } else if (expected != null) {
      builder.invokeCas(process, key, HistoryWriter.asData(expected), HistoryWriter.asData(value));
    } else {
      builder.invokeWrite(process, key, HistoryWriter.asData(value));
    }
    builder.timeNanos(clockNanos.getAsLong()).node(node);
  }

  @Override
  public void complete(
      int process,
      String node,
      String key,
      @Nullable String expected,
      @Nullable String value,
      Completion completion) {
    HistoryBuilder event =
        switch (completion.type()) {
          case OK ->
              value == null
                  ? builder.okRead(process, HistoryWriter.asData(completion.value()))
                  : builder.ok(process);
          case FAIL -> builder.fail(process);
          case INFO -> builder.info(process);
        };
    event.timeNanos(clockNanos.getAsLong()).node(node);
    Completion.LogicalTimes times = completion.logicalTimes();
    if (times != null) {
      event.logicalTime(times.began(), times.ended());
    }
    String error = completion.error();
    if (error != null) {
      event.error(error);
    }
  }

  @Override
  public void note(String f, @Nullable Object value) {
    builder.note("nemesis", f, value).timeNanos(clockNanos.getAsLong());
  }

  /** Ends the recording. */
  public History history() {
    return builder.build();
  }
}
