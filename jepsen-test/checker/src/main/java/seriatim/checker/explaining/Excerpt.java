package seriatim.checker.explaining;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Operation;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;
import seriatim.checker.reading.Columns;
import seriatim.checker.reading.Refusal;
import seriatim.checker.syntax.Atom;
import seriatim.checker.syntax.Edn;

/** Some operations as a history of their own, with one event on each line. */
public final class Excerpt {
  private Excerpt() {}

  public static String write(Columns columns, Collection<Operation> operations) {
    SortedMap<Long, String> events = new TreeMap<>();
    for (Operation op : operations) {
      events.put(2L * op.id(), event(columns, op, false));
      op.completion().ifPresent(at -> events.put(2L * at + 1, event(columns, op, true)));
    }
    String heading =
        columns.initial == null
            ? ""
            : "; The initial value, "
                + Edn.brief(columns.initial)
                + ", and nil trade places here.\n";
    return heading + String.join("", events.values());
  }

  private static String event(Columns columns, Operation op, boolean completion) {
    Map<String, @Nullable Object> event = new LinkedHashMap<>();
    event.put("index", completion ? op.completion().orElseThrow() : op.id());
    (completion ? op.completedNanos() : op.invokedNanos()).ifPresent(at -> event.put("time", at));
    event.put("type", keyword(completion ? op.outcome().name() : "invoke"));
    event.put(
        "process",
        columns.isNamed(op.process()) ? columns.processName(op.process()) : (Object) op.process());
    event.put("f", keyword(op.function().name()));
    boolean blank = op.function() == Function.READ && !(completion && op.outcome() == Outcome.OK);
    Object value = blank ? null : fromNil(columns, op.value());
    if (op.function() == Function.CAS) {
      value = Arrays.asList(fromNil(columns, op.expected()), value);
    }
    event.put("value", columns.keyed ? Arrays.asList(op.key(), value) : value);
    op.node().ifPresent(node -> event.put("node", node));
    if (completion && op.logicalBegan().isPresent() && op.logicalEnded().isPresent()) {
      event.put("lt", Arrays.asList(op.logicalBegan().getAsLong(), op.logicalEnded().getAsLong()));
    }
    Refusal refusal = columns.refusal[columns.rowOf(op.id())];
    if (completion && refusal != null) {
      event.put("error", keyword(refusal.error));
    } else if (completion) {
      // An error that was ignored must not become evidence here.
      op.error()
          .filter(error -> Refusal.of(op.function(), error) == null)
          .ifPresent(error -> event.put("error", error));
    }
    return Edn.line(event);
  }

  /** The value in an equivalent history whose registers start as nil. */
  private static @Nullable Object fromNil(Columns columns, @Nullable Object value) {
    return Objects.equals(value, columns.initial) ? null : value == null ? columns.initial : value;
  }

  private static Atom keyword(String name) {
    return new Atom(":" + name.toLowerCase(Locale.ROOT));
  }
}
