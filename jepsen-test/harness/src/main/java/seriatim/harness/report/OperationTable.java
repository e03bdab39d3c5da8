package seriatim.harness.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.syntax.Edn;

/** The operations that the page can draw, thinned to fit. {@code model.js} reads the rows. */
final class OperationTable {
  private static final int OPERATIONS_MAX = 50_000;
  private static final int NAME_MAX = 200;

  private final List<Operation> operations;
  private final Axis axis;
  private final Reads reads;

  OperationTable(List<Operation> operations, Axis axis, Reads reads) {
    this.operations = operations;
    this.axis = axis;
    this.reads = reads;
  }

  /** A table that has every row of {@code focus}, and as many others as fit. */
  Map<String, Object> data(BitSet focus, int bytesMax) {
    for (int limit = OPERATIONS_MAX; ; limit /= 2) {
      Map<String, Object> table = data(Sample.of(operations, reads, focus, limit));
      if (limit == 0 || PageData.bytes(table) <= bytesMax) {
        return table;
      }
    }
  }

  private Map<String, Object> data(Sample sample) {
    Names processes = new Names();
    Names keys = new Names();
    Names texts = new Names();
    List<List<?>> rows = new ArrayList<>();
    for (int row : sample.rows().stream().toArray()) {
      Operation op = operations.get(row);
      rows.add(
          Arrays.<Object>asList(
              op.id(),
              op.where(),
              processes.indexOf(op.processName()),
              keys.indexOf(op.key()),
              op.function(),
              op.outcome(),
              op.label(),
              axis.start(op),
              op.completion().isPresent() ? axis.end(op) - axis.start(op) : Reads.NONE,
              op.node().map(texts::indexOf).orElse(Reads.NONE),
              op.error().map(texts::indexOf).orElse(Reads.NONE),
              logicalTimes(op),
              reads.rank(row),
              idOf(reads.source(row)),
              idOf(reads.missed(row))));
    }
    return new PageData()
        .with("total", operations.size())
        .with("rows", rows)
        .with("whole", sample.stretches(operations, axis))
        .with("guessed", reads.guessed())
        .with("processes", processes.list(String::valueOf))
        .with("keys", keys.list(Edn::brief))
        .with("texts", texts.list(text -> PageData.cut(String.valueOf(text), NAME_MAX)))
        .map();
  }

  private int idOf(int row) {
    return row < 0 ? row : operations.get(row).id();
  }

  /** As text, like process numbers, because a script's numbers have only 53 bits. */
  private static String logicalTimes(Operation op) {
    return op.logicalBegan().isPresent() && op.logicalEnded().isPresent()
        ? op.logicalBegan().getAsLong() + " to " + op.logicalEnded().getAsLong()
        : "";
  }

  /** Things that many rows share, numbered as they are met. */
  private static final class Names {
    private final Map<@Nullable Object, Integer> indexes = new LinkedHashMap<>();

    int indexOf(@Nullable Object thing) {
      return indexes.computeIfAbsent(thing, unused -> indexes.size());
    }

    List<String> list(Function<@Nullable Object, String> name) {
      return indexes.keySet().stream().map(name).toList();
    }
  }
}
