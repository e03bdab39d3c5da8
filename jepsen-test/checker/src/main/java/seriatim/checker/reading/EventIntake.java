package seriatim.checker.reading;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import seriatim.checker.HistoryReader;
import seriatim.checker.Note;
import seriatim.checker.search.Budget;
import seriatim.checker.syntax.Edn;
import seriatim.checker.syntax.Event;
import seriatim.checker.syntax.Field;
import seriatim.checker.syntax.Limits;
import seriatim.checker.syntax.SyntaxException;
import seriatim.checker.syntax.Words;
import seriatim.checker.syntax.Words.EventType;
import seriatim.checker.syntax.Words.Verb;

/** Takes a file's events, and tells the operations of clients from the notes among them. */
public final class EventIntake implements Event.Sink {
  public final List<Note> notes = new ArrayList<>();
  public final List<String> warnings = new ArrayList<>();
  private final Columns columns;
  private final Options options;
  private final Budget budget;
  private final Times times;
  private final Pairing pairing;
  private final Map<String, Long> namedProcesses = new HashMap<>();
  private final long fileBytes;
  private long bytesRead;
  private int events;
  private int latestLine;

  /** The first operation with an unknown f, by a process with a name that is not the nemesis's. */
  private @Nullable SyntaxException stranger;

  /** The line of the first event that was skipped with a warning, or 0. */
  private int skippedLine;

  /** {@code fileBytes} is the file's length, or 0 if that is not known. */
  public EventIntake(Columns columns, Options options, Budget budget, long fileBytes) {
    this.fileBytes = fileBytes;
    this.columns = columns;
    this.options = options;
    this.budget = budget;
    columns.initial = options.initial();
    columns.unknownInitial = options.unknownInitial();
    times = new Times(columns, notes);
    pairing = new Pairing(columns, options.ignored(), times);
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }

  @Override
  public void spend(int bytes) {
    bytesRead += bytes;
    budget.spend(bytes);
  }

  @Override
  public void reached(int line, int eventsRead) {
    // An operation mostly has two events, and lines only get longer as the numbers in them grow.
    columns.expectedSize = (int) (0.52 * eventsRead * fileBytes / bytesRead);
    budget.phase("reading line " + line);
  }

  @Override
  public void accept(Event event) {
    if (events == Limits.EVENTS) {
      throw new SyntaxException(event.line, "more than the limit of " + events + " events");
    }
    if (event.line == latestLine) {
      columns.crowdedLines.set(event.line);
    }
    if (!event.has(Field.F)) {
      Dialect.findFunction(event);
    }
    Object process = event.get(Field.PROCESS);
    EventType type = Words.type(event.get(Field.TYPE));
    if (!event.has(Field.F)
        && process != null
        && type != EventType.INVOKE
        && type != EventType.NOTE) {
      pairing.inheritFunction(event, known(process));
    }
    Verb verb = Words.verb(event.get(Field.F));
    if (isNote(event, process, type, verb)) {
      long time = times.of(event.get(event.has(Field.TIME) ? Field.TIME : Field.CALL));
      String f = event.get(Field.F) == null ? "" : Edn.text(event.get(Field.F));
      String name = process == null ? "" : Edn.text(process);
      notes.add(
          new Note(events, Columns.optional(time), name, f, Edn.plain(event.get(Field.VALUE))));
    } else {
      if (options.order() == HistoryReader.Order.TIME && !pairing.isRecord(event, type)) {
        event.requireOne(Field.TIME);
      }
      pairing.accept(event, events, number(event, process), type, verb);
    }
    latestLine = event.line;
    events++;
  }

  /** A fault's cause, with the event's number where its line alone would not find it. */
  public String locate(SyntaxException fault) {
    boolean crowded = fault.line() == latestLine && latestLine > 0 && !pairing.finished;
    return (crowded ? "event " + (events + 1) + ": " : "") + fault.getMessage();
  }

  /** The operations, once the last event is in. */
  public Columns finish() {
    pairing.finish(warnings);
    if (columns.size == 0 && skippedLine > 0) {
      throw new SyntaxException(
          skippedLine,
          "there are no operations: no event has a client's :process"
              + Payload.orRenamed(Field.PROCESS));
    }
    if (stranger != null && (columns.size == 0 || !namedProcesses.isEmpty())) {
      throw stranger;
    } else if (stranger != null) {
      warn(
          "line "
              + stranger.line()
              + ": events of a named process were not checked: "
              + stranger.getMessage());
    }
    if (columns.records || options.order() == HistoryReader.Order.TIME) {
      return TimeOrder.sort(columns, notes);
    }
    if (pairing.disorderLine > 0 && options.order() == null) {
      columns.timesGoBack = true;
      columns.looksJoined = TimeOrder.looksJoined(columns);
      warn(
          "line "
              + pairing.disorderLine
              + ": the events are not in order of :time. Real time, which only linearizability and"
              + " staleness use, is taken from the order of the events; --order time takes it from"
              + " :time");
    }
    return columns;
  }

  private boolean isNote(
      Event event, @Nullable Object process, @Nullable EventType type, @Nullable Verb verb) {
    boolean timed = event.has(Field.CALL) && (type == null || columns.records);
    boolean acts =
        type == null
            ? event.has(Field.TYPE) || timed
            : type != EventType.INFO && type != EventType.NOTE;
    if (verb != null) {
      boolean fault = !acts && Words.isNemesis(process) && !pairing.isRunning(known(process));
      return fault && skipping(event, "the nemesis's reads and writes are not checked");
    }
    if (Words.isNemesis(process) || type == EventType.NOTE) {
      return true;
    }
    if (process == null) {
      return !acts && (type != null || skipping(event, "entries with no :process are not checked"));
    }
    if (numeric(process) != null || process instanceof Number) {
      return type == EventType.INFO && event.has(Field.F) && !timed;
    }
    if ((acts || timed) && stranger == null) {
      stranger = Payload.unknownFunction(event);
    }
    return true;
  }

  private boolean skipping(Event event, String why) {
    if (skippedLine == 0) {
      warn("line " + event.line + ": " + why);
      skippedLine = event.line;
    }
    return true;
  }

  private long number(Event event, @Nullable Object process) {
    if (process instanceof Long number && !columns.isNamed(number)) {
      return number;
    }
    if (process == null) {
      throw new SyntaxException(
          event.line, "the event has no :process" + Payload.orRenamed(Field.PROCESS));
    }
    if (process instanceof Number) {
      throw new SyntaxException(
          event.line, "the :process " + Edn.brief(process) + " is not a 64-bit integer");
    }
    Long number = known(process);
    if (number == null) {
      number = columns.addProcess(Edn.text(process));
      namedProcesses.put(Edn.text(process), number);
    }
    return number;
  }

  private @Nullable Long known(@Nullable Object process) {
    Long number = namedProcesses.get(Edn.text(process));
    return number != null ? number : numeric(process);
  }

  /** The process's number, which JSON often has in quotes. */
  private static @Nullable Long numeric(@Nullable Object process) {
    if (process instanceof String text && text.matches("0|[1-9]\\d{0,17}")) {
      return Long.valueOf(text);
    }
    return process instanceof Long number ? number : null;
  }
}
