package seriatim.checker.syntax;

import org.jspecify.annotations.Nullable;

/** The fields of one event that the checker uses, as parsed. Readers reuse one instance. */
public final class Event {
  public int line;
  public @Nullable Object type;
  public @Nullable Object process;
  public @Nullable Object f;
  public @Nullable Object key;
  public @Nullable Object value;
  public @Nullable Object time;
  public @Nullable Object lt;
  public @Nullable Object node;
  public @Nullable Object error;
  private int present;

  /** Where a reader sends what it finds. */
  public interface Sink {
    void accept(Event event);

    void warn(String warning);

    /** Told of work done, so that it can end a read that takes too long. */
    void spend(int steps);
  }

  void reset(int firstLine) {
    line = firstLine;
    present = 0;
    type = process = f = key = value = time = lt = node = error = null;
  }

  /** Whether the event has a {@code :value}, even a nil one. */
  public boolean hasValue() {
    return (present & 1) != 0;
  }

  void set(String field, @Nullable Object content) {
    switch (field) {
      case ":value", "value" -> value = once(1, field, content);
      case ":type", "type" -> type = once(2, field, content);
      case ":process", "process" -> process = once(4, field, content);
      case ":f", "f" -> f = once(8, field, content);
      case ":key", "key" -> key = content;
      case ":time", "time" -> time = content;
      case ":lt", "lt" -> lt = content;
      case ":node", "node" -> node = content;
      case ":error", "error" -> error = content;
      default -> {}
    }
  }

  private @Nullable Object once(int bit, String field, @Nullable Object content) {
    if ((present & bit) != 0) {
      throw new SyntaxException(
          line, "the event has " + field + " twice; two events may have run together");
    }
    present |= bit;
    return content;
  }
}
