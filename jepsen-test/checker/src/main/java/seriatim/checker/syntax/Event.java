package seriatim.checker.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields of one event that the checker uses, as parsed. Readers reuse one instance. */
public final class Event {
  private static final int FIELDS = Field.values().length;
  private static final int ONLY_ONCE =
      Field.VALUE.bit | Field.TYPE.bit | Field.PROCESS.bit | Field.F.bit;
  private static final int ONLY_HINTS = Field.TIME.bit | Field.LT.bit | Field.NODE.bit;

  public int line;
  public Tail tail = Tail.NONE;
  final FieldNames names;
  private final @Nullable Object[] contents = new Object[FIELDS];
  private final String[] spellings = new String[FIELDS];

  /** Sets of fields: all that it has, those under a standard name, and those under two others. */
  private int present;

  private int standard;
  private int contested;

  /** What a contested field holds under its later names. */
  private final List<Map.Entry<Field, Object>> rivals = new ArrayList<>();

  /** What follows the value, in a form whose fields have no names. */
  public enum Tail {
    NONE,
    NIL,
    NUMBER,
    OTHER;

    static Tail of(@Nullable Object item) {
      return item == null ? NIL : item instanceof Number ? NUMBER : OTHER;
    }
  }

  /** Where a reader sends what it finds. */
  public interface Sink {
    void accept(Event event);

    void warn(String warning);

    /** Told of each piece of input, so that it can end a read that takes too long. */
    void spend(int bytes);

    /** Told now and then how far a long read has come. */
    void reached(int line, int eventsRead);
  }

  Event(FieldNames names) {
    this.names = names;
  }

  void reset(int firstLine) {
    line = firstLine;
    present = standard = contested = 0;
    tail = Tail.NONE;
    rivals.clear();
  }

  /** Makes this event the same as another of the same file. */
  void copy(Event other) {
    line = other.line;
    tail = other.tail;
    present = other.present;
    standard = other.standard;
    contested = other.contested;
    System.arraycopy(other.contents, 0, contents, 0, FIELDS);
    if (present != standard) {
      System.arraycopy(other.spellings, 0, spellings, 0, FIELDS);
    }
    if (!rivals.isEmpty() || !other.rivals.isEmpty()) {
      rivals.clear();
      rivals.addAll(other.rivals);
    }
  }

  /** Whether the event has the field, even as nil. */
  public boolean has(Field field) {
    return (present & field.bit) != 0;
  }

  /** Whether some field goes by a name that is not Jepsen's, or is one that Jepsen lacks. */
  public boolean isForeign() {
    return present != standard || present >= Field.CALL.bit;
  }

  public boolean isStandard(Field field) {
    return (standard & field.bit) != 0;
  }

  /** The field's content. Of a mere hint that stands under two names, it is the first. */
  public @Nullable Object get(Field field) {
    if ((field.bit & ONLY_HINTS) == 0) {
      requireOne(field);
    }
    return (present & field.bit) != 0 ? contents[field.index] : null;
  }

  /** Refuses a field that stands under two names with different contents. */
  public void requireOne(Field field) {
    if ((contested & field.bit) != 0) {
      throw ambiguous(field, spellings[field.index]);
    }
  }

  /** What the field holds under each of its names. */
  public List<@Nullable Object> candidates(Field field) {
    List<@Nullable Object> all = new ArrayList<>();
    if (has(field)) {
      all.add(contents[field.index]);
    }
    for (Map.Entry<Field, Object> rival : rivals) {
      if (rival.getKey() == field && (contested & field.bit) != 0) {
        all.add(rival.getValue());
      }
    }
    return all;
  }

  /** The name under which the event has a field that is not standard. */
  public String spelling(Field field) {
    return spellings[field.index];
  }

  /** The fault that each of several names, given as a phrase, could be one field. */
  public SyntaxException ambiguous(Field field, String candidates) {
    String id = field.id();
    return new SyntaxException(
        line, "the " + id + " could be " + candidates + "; say which with --field " + id + "=NAME");
  }

  public void put(Field field, @Nullable Object content) {
    present |= field.bit;
    standard |= field.bit;
    contested &= ~field.bit;
    contents[field.index] = content;
  }

  public void remove(Field field) {
    present &= ~field.bit;
    standard &= ~field.bit;
    contested &= ~field.bit;
  }

  /** Takes an entry of a map, if its key names a field. */
  public void set(@Nullable Object key, @Nullable Object content) {
    if (key instanceof Atom || key instanceof String) {
      set(names.of(key.toString()), content);
    }
  }

  void set(FieldNames.Name name, @Nullable Object content) {
    Field field = name.field();
    if (field == null) {
      return;
    }
    if (!name.standard()) {
      offer(byContent(field, content), name.spelling(), content);
    } else if ((standard & field.bit & ONLY_ONCE) != 0) {
      throw new SyntaxException(
          line, "the event has :" + name.spelling() + " twice; two events may have run together");
    } else {
      put(field, content);
    }
  }

  /** Takes a vector of process, type, f, value, and then a time or an error. */
  void setAll(List<?> items) {
    int type = items.size() > 1 && Words.type(items.get(1)) != null ? 1 : 0;
    if (items.size() < 3 || items.size() > 6 || Words.type(items.get(type)) == null) {
      throw new SyntaxException(
          line, "expected an event such as [process type f value] but found " + Edn.brief(items));
    }
    put(Field.TYPE, items.get(type));
    put(Field.PROCESS, items.get(1 - type));
    put(Field.F, items.get(2));
    tail = items.size() > 4 ? Tail.of(items.get(4)) : Tail.NONE;
    for (int i = 3; i < items.size(); i++) {
      Field later = items.get(i) instanceof Number ? Field.TIME : Field.ERROR;
      Field field = i == 3 ? Field.VALUE : later;
      if (has(field) && get(field) != null && items.get(i) != null) {
        throw new SyntaxException(
            line, "cannot tell the " + field.id() + " in " + Edn.brief(items));
      } else if (get(field) == null) {
        put(field, items.get(i));
      }
    }
  }

  /**
   * Names such as {@code kind} and {@code action} hold a function in some files, a type in others.
   */
  private static Field byContent(Field field, @Nullable Object content) {
    if (field == Field.TYPE && Words.verb(content) != null) {
      return Field.F;
    }
    boolean invocation = field == Field.F && List.of("invoke", "call").contains(Edn.text(content));
    return invocation ? Field.TYPE : field;
  }

  private void offer(Field field, String spelling, @Nullable Object content) {
    int at = field.index;
    if (isStandard(field)) {
      return;
    }
    if (!has(field) || contents[at] == null) {
      present |= field.bit;
      contents[at] = content;
      spellings[at] = spelling;
    } else if (content != null && !content.equals(contents[at])) {
      contested |= field.bit;
      rivals.add(Map.entry(field, content));
      spellings[at] += " or " + spelling;
    }
  }
}
