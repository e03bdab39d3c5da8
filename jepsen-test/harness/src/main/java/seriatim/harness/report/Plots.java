package seriatim.harness.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;

/** Every operation of a timed history, summed up by the slice of time in which it began. */
final class Plots {
  private static final int SLICES_MIN = 10;
  private static final int SLICES_MAX = 160;
  private static final int OPERATIONS_PER_SLICE = 40;
  private static final int NODES_MAX = 16;
  private static final long LATENCY_MAX_NANOS = 1L << 60;

  private final int slices;
  private final long sliceNanos;
  private final Map<Function, Map<Outcome, Kind>> kinds = new EnumMap<>(Function.class);
  private final Map<String, Served> nodes = new LinkedHashMap<>();
  private final int[] staleReads;
  private final long[] worstLagNanos;
  private boolean moreNodes;

  Plots(List<Operation> operations, List<String> members, Axis axis, Reads reads) {
    slices = Math.max(SLICES_MIN, Math.min(SLICES_MAX, operations.size() / OPERATIONS_PER_SLICE));
    sliceNanos = axis.length() / slices + 1;
    staleReads = new int[slices];
    worstLagNanos = new long[slices];
    members.forEach(member -> nodes.put(member, new Served()));
    for (int row = 0; row < operations.size(); row++) {
      Operation op = operations.get(row);
      int slice = (int) (axis.start(op) / sliceNanos);
      kinds
          .computeIfAbsent(op.function(), unused -> new EnumMap<>(Outcome.class))
          .computeIfAbsent(op.outcome(), outcome -> new Kind(op.function(), outcome))
          .add(slice, op.completion().isPresent() ? axis.end(op) - axis.start(op) : -1);
      op.node().ifPresent(node -> serve(node, slice, op.outcome() == Outcome.OK));
      if (reads.missed(row) != Reads.NONE) {
        staleReads[slice]++;
        worstLagNanos[slice] = Math.max(worstLagNanos[slice], reads.lag(row, axis));
      }
    }
  }

  Map<String, Object> data() {
    List<Map<String, Object>> served = new ArrayList<>();
    nodes.forEach(
        (name, node) ->
            served.add(
                new PageData()
                    .with("name", PageData.cut(name, 60))
                    .with("sent", list(node.sent))
                    .with("ok", list(node.ok))
                    .map()));
    return new PageData()
        .with("sliceNanos", sliceNanos)
        .with(
            "kinds",
            kinds.values().stream()
                .flatMap(byOutcome -> byOutcome.values().stream())
                .map(Kind::data)
                .toList())
        .with("nodes", served)
        .with("moreNodes", moreNodes)
        .with("staleReads", list(staleReads))
        .with("worstLagNanos", Arrays.stream(worstLagNanos).boxed().toList())
        .map();
  }

  private void serve(String name, int slice, boolean ok) {
    if (nodes.size() >= NODES_MAX && !nodes.containsKey(name)) {
      moreNodes = true;
      return;
    }
    Served node = nodes.computeIfAbsent(name, unused -> new Served());
    node.sent[slice]++;
    node.ok[slice] += ok ? 1 : 0;
  }

  private static List<Integer> list(int[] counts) {
    return Arrays.stream(counts).boxed().toList();
  }

  /** What was sent to one node. */
  private final class Served {
    final int[] sent = new int[slices];
    final int[] ok = new int[slices];
  }

  /** The operations with one function and outcome. */
  private final class Kind {
    private final Function function;
    private final Outcome outcome;
    private final int[] counts = new int[slices];
    private final Histogram[] latencies = new Histogram[slices];

    Kind(Function function, Outcome outcome) {
      this.function = function;
      this.outcome = outcome;
      Arrays.setAll(latencies, slice -> new Histogram(2));
    }

    /** The latency is negative for an operation that never ended. */
    void add(int slice, long latencyNanos) {
      counts[slice]++;
      if (latencyNanos >= 0) {
        latencies[slice].recordValue(Math.min(latencyNanos, LATENCY_MAX_NANOS));
      }
    }

    Map<String, Object> data() {
      return new PageData()
          .with("f", function)
          .with("outcome", outcome)
          .with("counts", list(counts))
          .with("p50", percentile(50))
          .with("p95", percentile(95))
          .with("p99", percentile(99))
          .map();
    }

    private List<@Nullable Long> percentile(double percent) {
      IntFunction<@Nullable Long> nanos =
          slice ->
              latencies[slice].getTotalCount() == 0
                  ? null
                  : latencies[slice].getValueAtPercentile(percent);
      return IntStream.range(0, slices).mapToObj(nanos).toList();
    }
  }
}
