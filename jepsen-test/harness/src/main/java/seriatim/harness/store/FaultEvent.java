package seriatim.harness.store;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;

/**
 * A nemesis event of the history. Each fault has four, one for each {@link Stage}.
 *
 * @param window the fault's number in the run, from 1
 * @param effect how many processes, bytes, packets or connections it was seen to affect so far
 */
public record FaultEvent(int window, Fault fault, Stage stage, long effect) {
  /** A fault is certainly in force from {@code STARTED} to {@code STOPPING}. */
  public enum Stage {
    STARTING,
    STARTED,
    STOPPING,
    STOPPED
  }

  /** Applies or undoes a fault, and returns how much it was seen to affect. */
  public interface Action<E extends Exception> {
    long perform() throws E;
  }

  /** Records a fault's start around the action that applies it. */
  public static <E extends Exception> FaultEvent start(
      int window, Fault fault, Recorder history, Action<E> apply) throws E {
    new FaultEvent(window, fault, Stage.STARTING, 0).recordIn(history);
    return new FaultEvent(window, fault, Stage.STARTED, apply.perform()).recordIn(history);
  }

  /** Records this fault's end around the action that undoes it. */
  public <E extends Exception> FaultEvent stop(Recorder history, Action<E> undo) throws E {
    new FaultEvent(window, fault, Stage.STOPPING, effect).recordIn(history);
    return new FaultEvent(window, fault, Stage.STOPPED, effect + undo.perform()).recordIn(history);
  }

  private FaultEvent recordIn(Recorder history) {
    Map<String, Object> value = new LinkedHashMap<>();
    value.put("window", window);
    value.put("fault", fault.kind().label());
    value.put("stage", stage.name().toLowerCase(Locale.ROOT));
    if (!fault.name().isEmpty()) {
      value.put("name", fault.name());
    }
    if (!fault.nodes().isEmpty()) {
      value.put("nodes", fault.nodes());
    }
    if (!fault.cut().isEmpty()) {
      value.put("cut", fault.cut().stream().map(link -> List.of(link.from(), link.to())).toList());
    }
    if (fault.amount() != 0) {
      value.put("amount", fault.amount());
    }
    if (effect != 0) {
      value.put("effect", effect);
    }
    FaultKind.Family family = fault.kind().family();
    history.note(
        stage.compareTo(Stage.STOPPING) < 0 ? family.startEvent() : family.stopEvent(), value);
    return this;
  }

  /** Reads back the {@code :value} of a nemesis event, if it is a fault's. */
  public static Optional<FaultEvent> from(@Nullable Object value) {
    if (!(value instanceof Map<?, ?> map) || !map.containsKey("window")) {
      return Optional.empty();
    }
    Fields fields = new Fields("a nemesis event", map);
    List<Link> cut = new ArrayList<>();
    for (Object link : fields.list("cut")) {
      if (!(link instanceof List<?> ends) || ends.size() != 2) {
        throw fields.bad("cut");
      }
      cut.add(new Link(String.valueOf(ends.get(0)), String.valueOf(ends.get(1))));
    }
    Fault fault =
        new Fault(
            fields.constant("fault", FaultKind.class),
            fields.strings("nodes"),
            cut,
            fields.number("amount", 0),
            fields.optionalString("name").orElse(""));
    return Optional.of(
        new FaultEvent(
            (int) fields.number("window"),
            fault,
            fields.constant("stage", Stage.class),
            fields.number("effect", 0)));
  }
}
