package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import seriatim.checker.History;
import seriatim.checker.Note;
import seriatim.checker.Operation;
import seriatim.harness.fault.Fault;
import seriatim.harness.store.FaultEvent;
import seriatim.harness.store.Recorder;

/**
 * What the nemesis events of a history say.
 *
 * @param finalReads the position at which the final reads begin, or {@link #END}
 * @param finished whether the run reached its end
 * @param exits a sentence for each node that exited on its own
 */
public record Timeline(
    List<Window> windows, List<Span> spans, int finalReads, boolean finished, List<String> exits) {

  /** A position after every event. */
  public static final int END = Integer.MAX_VALUE;

  /** A place in the history. */
  public record Moment(int position, long nanos) {}

  /**
   * One fault, from before it was applied until after it was undone or the history ends.
   *
   * @param stopping the position at which its undoing began, or {@link #END}
   * @param effect how many processes, disks, bytes, packets or connections it was seen to affect
   */
  public record Window(
      int number, Fault fault, Moment from, int stopping, Moment to, long effect, Counts counts) {}

  /** A stretch before the final reads in which exactly these faults were in force. */
  public record Span(List<Fault> faults, Moment from, Moment to) {}

  public static Timeline of(History history) {
    Map<Integer, Moment> starts = new HashMap<>();
    Map<Integer, Integer> stoppings = new HashMap<>();
    Map<Integer, Moment> stops = new HashMap<>();
    Map<Integer, FaultEvent> latest = new LinkedHashMap<>();
    List<Span> spans = new ArrayList<>();
    List<String> exits = new ArrayList<>();
    Moment since = new Moment(-1, 0);
    int finalReads = END;
    boolean finished = false;
    for (Note note : history.notes()) {
      Moment now = new Moment(note.position(), note.timeNanos().orElse(0));
      if (finalReads == END && latest.values().stream().allMatch(Timeline::isSettled)) {
        spans.add(
            new Span(
                latest.values().stream()
                    .filter(event -> event.stage() == FaultEvent.Stage.STARTED)
                    .map(FaultEvent::fault)
                    .toList(),
                since,
                now));
      }
      since = now;
      FaultEvent.from(note.value())
          .ifPresent(
              event -> {
                starts.putIfAbsent(event.window(), now);
                latest.put(event.window(), event);
                if (event.stage() == FaultEvent.Stage.STOPPING) {
                  stoppings.put(event.window(), now.position());
                } else if (event.stage() == FaultEvent.Stage.STOPPED) {
                  stops.put(event.window(), now);
                }
              });
      finalReads = note.f().equals(Recorder.FINAL_READS) ? note.position() : finalReads;
      finished |= note.f().equals(Recorder.FINISHED);
      if (note.f().equals(Recorder.NODE_EXITED) && note.value() instanceof Map<?, ?> exit) {
        exits.add(
            String.format(
                Locale.ROOT,
                "%s exited with status %s at %.1f s",
                exit.get("node"),
                exit.get("status"),
                now.nanos() / 1e9));
      }
    }

    List<Operation> operations = history.operations();
    long lastInvoked =
        operations.isEmpty() ? 0 : operations.get(operations.size() - 1).invokedNanos().orElse(0);
    Moment end = new Moment(END, Math.max(since.nanos(), lastInvoked));
    List<Window> windows = new ArrayList<>();
    latest.forEach(
        (number, event) -> {
          Moment from = Objects.requireNonNull(starts.get(number));
          Moment to = stops.getOrDefault(number, end);
          windows.add(
              new Window(
                  number,
                  event.fault(),
                  from,
                  stoppings.getOrDefault(number, END),
                  to,
                  event.effect(),
                  Counts.between(history, from.position(), to.position())));
        });
    return new Timeline(windows, spans, finalReads, finished, exits);
  }

  private static boolean isSettled(FaultEvent event) {
    return event.stage() == FaultEvent.Stage.STARTED || event.stage() == FaultEvent.Stage.STOPPED;
  }

  /** The operations invoked between two positions. */
  static List<Operation> invokedBetween(History history, int from, int to) {
    List<Operation> all = history.operations();
    return all.subList(countBefore(all, from), countBefore(all, to));
  }

  /** How many of a history's operations were invoked before this position. */
  public static int countBefore(List<Operation> operations, int position) {
    int low = 0;
    int high = operations.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (operations.get(middle).id() < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
