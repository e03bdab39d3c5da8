package seriatim.harness.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A log in any encoding, whose lines may start with an ISO time. Not thread-safe. */
final class TimedLog {
  private static final Pattern STAMP =
      Pattern.compile(
          "\\[?(\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d)(?:[.,](\\d{1,9}))?(Z|[+-]\\d\\d:\\d\\d)");

  private final Path path;

  // Parsing a date is slow, and a busy log has many lines in each second.
  private String second = "";
  private Instant parsedSecond = Instant.EPOCH;

  TimedLog(Path path) {
    this.path = path;
  }

  /** Passes on each line with its number from 0. */
  void forEachLine(ObjIntConsumer<String> action) throws IOException {
    try (BufferedReader in =
        new BufferedReader(new InputStreamReader(Files.newInputStream(path), UTF_8))) {
      int number = 0;
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        action.accept(line, number++);
      }
    }
  }

  Optional<Instant> timeOf(String line) {
    Matcher stamp = STAMP.matcher(line);
    if (!stamp.lookingAt()) {
      return Optional.empty();
    }
    String whole = stamp.group(1) + stamp.group(3);
    if (!whole.equals(second)) {
      try {
        parsedSecond = Instant.parse(whole);
      } catch (DateTimeParseException noSuchDate) {
        return Optional.empty();
      }
      second = whole;
    }
    String fraction = (stamp.group(2) == null ? "" : stamp.group(2)) + "000000000";
    return Optional.of(parsedSecond.plusNanos(Integer.parseInt(fraction, 0, 9, 10)));
  }
}
