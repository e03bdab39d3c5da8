package seriatim.harness.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.harness.store.RunFolder;

/**
 * Excerpts of a run's logs. A short log is kept whole. Of a long one it keeps the lines around each
 * anomaly's operations, and its two ends, where a node says why it did not start or why it exited.
 */
final class Logs {
  private static final int LINES_MAX = 4000;
  private static final int BYTES_MAX = 1_500_000;
  private static final int LINE_MAX = 400;
  private static final int HEAD = 10;
  private static final int TAIL = 40;
  private static final int CONTEXT = 6;
  private static final int DURING = 40;
  private static final long UNTIMED = Long.MIN_VALUE;
  private static final Duration FARTHEST = Duration.ofDays(365);

  private final List<Operation> focus;
  private final Axis axis;
  private @Nullable Instant zero;

  private Logs(List<Operation> focus, Axis axis) {
    this.focus = focus;
    this.axis = axis;
  }

  /** The logs that can be read, the nodes' first. */
  static List<Map<String, Object>> data(
      RunFolder folder, List<String> members, List<Operation> focus, Axis axis) {
    Map<String, Path> files = new LinkedHashMap<>();
    members.forEach(node -> files.put(node, folder.nodeLog(node)));
    files.put("the clients", folder.clientLog());
    files.put("the harness", folder.harnessLog());
    files.values().removeIf(file -> !isWithin(folder, file));
    Logs logs = new Logs(focus, axis);
    if (axis.timed() && files.containsValue(folder.harnessLog())) {
      logs.findZero(new TimedLog(folder.harnessLog()));
    }
    List<Map<String, Object>> excerpts = new ArrayList<>();
    files.forEach(
        (name, file) -> {
          PageData excerpt = new PageData().with("name", name);
          try {
            logs.excerpt(new TimedLog(file), files.size(), excerpt);
          } catch (IOException e) {
            excerpt.with("error", e.toString()).with("total", 0).with("lines", List.of());
          }
          excerpts.add(excerpt.map());
        });
    return excerpts;
  }

  /** A folder may come from someone else, and its report may be passed on: no link leads out. */
  private static boolean isWithin(RunFolder folder, Path file) {
    try {
      return Files.isRegularFile(file) && file.toRealPath().startsWith(folder.path().toRealPath());
    } catch (IOException e) {
      return false;
    }
  }

  private void findZero(TimedLog log) {
    try {
      log.forEachLine(
          (line, number) -> {
            if (zero == null && line.endsWith(RunFolder.TIME_ZERO)) {
              zero = log.timeOf(line).orElse(null);
            }
          });
    } catch (IOException reportedWithItsExcerpt) {
      zero = null;
    }
  }

  private void excerpt(TimedLog log, int shares, PageData excerpt) throws IOException {
    long[] times = times(log);
    for (int limit = LINES_MAX / shares; ; limit /= 2) {
      BitSet wanted = choose(times, limit);
      List<List<?>> lines = new ArrayList<>();
      log.forEachLine(
          (line, number) -> {
            if (wanted.get(number)) {
              Long time = times[number] == UNTIMED ? null : times[number];
              lines.add(Arrays.asList(number + 1, time, PageData.cut(line, LINE_MAX)));
            }
          });
      if (limit == 0 || PageData.bytes(lines) <= BYTES_MAX / shares) {
        excerpt.with("total", times.length).with("lines", lines);
        return;
      }
    }
  }

  /** Each line's place on the axis. One with no time, as in a stack trace, goes with the last. */
  private long[] times(TimedLog log) throws IOException {
    LongStream.Builder stamps = LongStream.builder();
    log.forEachLine((line, number) -> stamps.add(place(log.timeOf(line))));
    long[] times = stamps.build().toArray();
    for (int line = 1; line < times.length; line++) {
      times[line] = times[line] == UNTIMED ? times[line - 1] : times[line];
    }
    return times;
  }

  private long place(Optional<Instant> time) {
    if (zero == null || time.isEmpty()) {
      return UNTIMED;
    }
    Duration since = Duration.between(zero, time.get());
    return since.abs().compareTo(FARTHEST) > 0 ? UNTIMED : axis.atNanos(since.toNanos());
  }

  private BitSet choose(long[] times, int limit) {
    BitSet wanted = new BitSet();
    int count = times.length;
    if (count <= limit) {
      wanted.set(0, count);
      return wanted;
    }
    wanted.set(0, Math.min(HEAD, limit / 4));
    wanted.set(count - Math.min(TAIL, limit / 2), count);
    if (times[count - 1] == UNTIMED) {
      wanted.set(count - limit / 2, count);
      return wanted;
    }
    for (Operation op : focus) {
      if (wanted.cardinality() >= limit) {
        break;
      }
      int from = firstAfter(times, axis.start(op) - 1);
      int to = Math.max(from, firstAfter(times, axis.end(op)));
      wanted.set(Math.max(0, from - CONTEXT), Math.min(to, from + DURING / 2));
      wanted.set(Math.max(from, to - DURING / 2), Math.min(count, to + CONTEXT));
    }
    return wanted;
  }

  /** A scan, since a log's times can go back. */
  private static int firstAfter(long[] times, long time) {
    int line = 0;
    while (line < times.length && times[line] <= time) {
      line++;
    }
    return line;
  }
}
