package seriatim.systems.scabd.contract;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import seriatim.systems.scabd.Payloads;
import seriatim.systems.scabd.RespWire;

/** A random run of commands for one connection, each with the only reply that is right. */
final class Script {
  /**
   * One command.
   *
   * @param reply the start of its reply. Whole replies end a line, so they match only themselves.
   */
  record Line(String command, String reply) {}

  final List<Line> lines = new ArrayList<>();
  private final TestBed bed;
  private final SplittableRandom random;
  private final Map<String, String> registers = new HashMap<>();
  private final List<String> keys = new ArrayList<>();

  /** Its keys are new, and its values at most {@code valueBytesMax} long. */
  Script(TestBed bed, int count, int valueBytesMax) {
    this.bed = bed;
    this.random = bed.random;
    IntStream.of(8, 9, 20, 300, Payloads.KEY_BYTES_MAX).forEach(n -> keys.add(bed.noise(n)));
    while (lines.size() < count) {
      String key = keys.get(random.nextInt(keys.size()));
      String value = bed.noise(Payloads.edgyLength(random, valueBytesMax));
      switch (random.nextInt(10)) {
        case 0, 1, 2 -> {
          boolean timed = random.nextBoolean();
          add(
              timed ? "*2\r\n:" : RespWire.OK,
              timed ? List.of("SC.SET", key, value, "0") : List.of("SET", key, value));
          registers.put(key, RespWire.bulk(value));
        }
        case 3, 4 -> add(registers.getOrDefault(key, RespWire.NIL), List.of("GET", key));
        case 5 ->
            add(
                "*3\r\n" + registers.getOrDefault(key, RespWire.NIL) + ":",
                List.of("SC.GET", key, "1"));
        case 6 -> harmless();
        default -> refused(key);
      }
    }
  }

  private void harmless() {
    String word = bed.noise(random.nextInt(40));
    switch (random.nextInt(9)) {
      case 0 -> add("+PONG\r\n", List.of("PING"));
      case 1 -> add(RespWire.bulk(word), List.of(random.nextBoolean() ? "PING" : "ECHO", word));
      case 2 -> add(RespWire.OK, List.of("SELECT", "0"));
      case 3 -> add(RespWire.OK, List.of("CLIENT", "SETNAME", "contract"));
      case 4 -> add(RespWire.OK, List.of("CLIENT", "SETINFO", "lib-name", "contract"));
      case 5 -> add("*", List.of("CONFIG", "GET", "save"));
      case 6 -> lines.add(new Line("\r\n \t echo\t'a\\'b \\n\"' \n", RespWire.bulk("a'b \\n\"")));
      case 7 ->
          lines.add(
              new Line(
                  "ECHO \"\\r\\n\\t\\b\\a\\\\\\\"\\xZ\"\r\n", RespWire.bulk("\r\n\t\b\7\\\"xZ")));
      default -> add("$", List.of("INFO"));
    }
  }

  /** A command that must change nothing, which later reads then show. */
  private void refused(String key) {
    switch (random.nextInt(11)) {
      case 0 -> add("-REFUSED ", List.of("SET", bed.noise(Payloads.KEY_BYTES_MAX + 1), "x"));
      case 1 -> add("-REFUSED ", List.of("GET", bed.noise(Payloads.KEY_BYTES_MAX + 1)));
      case 2 -> add("-REFUSED ", List.of("SC.SET", key, "x", "-1"));
      case 3 ->
          add(
              "-REFUSED ",
              List.of("SC.SET", key, "x", Long.toString(Long.MAX_VALUE >> random.nextInt(36))));
      case 4 -> add("-ERR ", List.of("SC.SET", key, "x", "1\r\n+OK"));
      case 5 -> add("-ERR ", List.of("SET", key, "x", "NX"));
      case 6 ->
          add("-ERR ", random.nextBoolean() ? List.of("SET", key) : List.of("SC.SET", key, "x"));
      case 7 -> add("-ERR ", random.nextBoolean() ? List.of("GET") : List.of("GET", key, key));
      case 8 -> lines.add(new Line(RespWire.command("NO\r\n+SUCH", key), "-ERR "));
      case 9 -> add("-ERR ", List.of("SELECT", "1"));
      default -> add("-", List.of("SET", key, "x", "a", "b", "c", "d", "e", "f", "g"));
    }
  }

  private void add(String reply, List<String> words) {
    List<String> spelt = new ArrayList<>(words);
    spelt.set(0, random.nextBoolean() ? words.get(0) : words.get(0).toLowerCase(Locale.ROOT));
    boolean inline = random.nextInt(4) == 0 && String.join("", words).length() < 500;
    lines.add(
        new Line(
            inline
                ? spelt.stream().map(Script::typed).collect(Collectors.joining(" ", "", "\r\n"))
                : RespWire.command(spelt.toArray(String[]::new)),
            reply));
  }

  private static String typed(String word) {
    return word.matches("[A-Za-z0-9.]+")
        ? word
        : "\"" + HexFormat.of().withPrefix("\\x").formatHex(RespWire.bytes(word)) + "\"";
  }

  String commands() {
    return lines.stream().map(Line::command).collect(Collectors.joining());
  }

  static void check(Line line, String reply) {
    if (!reply.startsWith(line.reply())) {
      Expect.same("the reply to " + RespWire.quote(line.command()), reply, line.reply());
    }
  }
}
