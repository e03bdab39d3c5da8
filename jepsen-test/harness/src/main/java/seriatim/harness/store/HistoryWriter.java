package seriatim.harness.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import seriatim.checker.syntax.Edn;
import seriatim.harness.api.Completion;

/**
 * Writes a history as Jepsen's EDN, an event a line. Each event is handed to the stream whole
 * before the call returns, so with an unbuffered file a harness that dies loses nothing.
 * Thread-safe.
 */
public final class HistoryWriter implements Recorder, Closeable {

  private final OutputStream out;
  private final LongSupplier clockNanos;
  private final StringBuilder line = new StringBuilder();
  private long index;
  private boolean closed;

  public HistoryWriter(OutputStream out, LongSupplier clockNanos) {
    this.out = out;
    this.clockNanos = clockNanos;
  }

  @Override
  public synchronized void invoke(
      int process, String node, String key, @Nullable String expected, @Nullable String value) {
    operation("invoke", process, node, key, expected, value, null);
    end();
  }

  @Override
  public synchronized void complete(
      int process,
      String node,
      String key,
      @Nullable String expected,
      @Nullable String value,
      Completion completion) {
    String type =
        switch (completion.type()) {
          case OK -> "ok";
          case FAIL -> "fail";
          case INFO -> "info";
        };
    operation(type, process, node, key, expected, value, completion.value());
    Completion.LogicalTimes times = completion.logicalTimes();
    if (times != null) {
      line.append(", :lt [").append(times.began()).append(' ').append(times.ended()).append(']');
    }
    String error = completion.error();
    if (error != null) {
      Edn.appendName(line.append(", :error "), error);
    }
    end();
  }

  @Override
  public synchronized void note(String f, @Nullable Object value) {
    begin("info");
    line.append(":nemesis, :f :").append(f).append(", :value ");
    Edn.append(line, value);
    end();
  }

  private void operation(
      String type,
      int process,
      String node,
      String key,
      @Nullable String expected,
      @Nullable String written,
      @Nullable String read) {
    begin(type);
    String f = written == null ? "read" : expected == null ? "write" : "cas";
    line.append(process).append(", :f :").append(f).append(", :value [");
    Edn.append(line, key);
    line.append(' ');
    if (expected == null) {
      Edn.append(line, asData(written != null ? written : read));
    } else {
      Edn.append(line, Arrays.asList(asData(expected), asData(written)));
    }
    Edn.append(line.append("], :node "), node);
  }

  /** Workloads write numbers. Whatever else a read returns is kept as the text it was. */
  static @Nullable Object asData(@Nullable String value) {
    if (value == null || value.isEmpty() || value.length() > 18 || value.charAt(0) == '0') {
      return value;
    }
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) < '0' || value.charAt(i) > '9') {
        return value;
      }
    }
    return Long.valueOf(value);
  }

  private void begin(String type) {
    line.setLength(0);
    line.append("{:index ").append(index++).append(", :time ").append(clockNanos.getAsLong());
    line.append(", :type :").append(type).append(", :process ");
  }

  private void end() {
    if (closed) {
      throw new IllegalStateException("the history is closed");
    }
    try {
      out.write(line.append("}\n").toString().getBytes(UTF_8));
    } catch (IOException e) {
      closed = true; // Nothing may follow a line that is possibly torn.
      throw new UncheckedIOException("cannot write the history: " + e.getMessage(), e);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    out.close();
  }
}
