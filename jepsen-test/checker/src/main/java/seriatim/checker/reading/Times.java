package seriatim.checker.reading;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Note;
import seriatim.checker.syntax.Tagged;

/** Turns a file's times into whole numbers on one scale. */
final class Times {
  private static final long BILLION = 1_000_000_000;

  private final Columns columns;
  private final List<Note> notes;

  /** What times are multiplied by, once one has had a fraction. */
  private long scale = 1;

  Times(Columns columns, List<Note> notes) {
    this.columns = columns;
    this.notes = notes;
  }

  /** Whether a record's return time says that it never returned. */
  static boolean isNever(@Nullable Object time) {
    return time == null || time.equals("") || time.equals(-1L) || time.equals(Long.MAX_VALUE);
  }

  /** A number, or a date and time in ISO 8601. Anything else is {@link Columns#ABSENT}. */
  long of(@Nullable Object time) {
    if (scale == 1 && time instanceof Long whole) {
      return whole;
    }
    try {
      Object bare = Tagged.bare(time);
      if (bare instanceof String text && !text.isEmpty() && Character.isDigit(text.charAt(0))) {
        return text.length() > 18 && text.charAt(4) == '-'
            ? ofDate(text)
            : of(new BigDecimal(text));
      }
      return bare instanceof Number ? ofNumber(new BigDecimal(bare.toString())) : Columns.ABSENT;
    } catch (ArithmeticException | DateTimeException | NumberFormatException e) {
      return Columns.ABSENT;
    }
  }

  private long ofNumber(BigDecimal time) {
    if (Math.abs(time.scale()) > Long.SIZE) {
      return Columns.ABSENT;
    }
    if (scale == 1 && time.scale() > 0) {
      long factor = BILLION;
      while (factor > 1 && Math.abs(time.doubleValue()) * factor > Long.MAX_VALUE / 2.0) {
        factor /= 1000;
      }
      rescale(factor);
    }
    return time.multiply(BigDecimal.valueOf(scale)).toBigInteger().longValueExact();
  }

  private static long ofDate(String text) {
    TemporalAccessor date = DateTimeFormatter.ISO_DATE_TIME.parse(text.replace(' ', 'T'));
    Instant instant =
        date.isSupported(ChronoField.INSTANT_SECONDS)
            ? Instant.from(date)
            : LocalDateTime.from(date).toInstant(ZoneOffset.UTC);
    return ChronoUnit.NANOS.between(Instant.EPOCH, instant);
  }

  private void rescale(long factor) {
    scale = factor;
    for (int row = 0; row < columns.size && factor > 1; row++) {
      columns.invokedNanos[row] = scaled(columns.invokedNanos[row]);
      columns.completedNanos[row] = scaled(columns.completedNanos[row]);
    }
    notes.replaceAll(
        note -> {
          OptionalLong time = Columns.optional(scaled(note.timeNanos().orElse(Columns.ABSENT)));
          return new Note(note.position(), time, note.process(), note.f(), note.value());
        });
  }

  private long scaled(long time) {
    boolean fits = time != Columns.ABSENT && Math.abs(time) < Long.MAX_VALUE / scale;
    return fits ? time * scale : Columns.ABSENT;
  }
}
