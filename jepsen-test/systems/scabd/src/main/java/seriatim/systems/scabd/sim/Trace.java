package seriatim.systems.scabd.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Version;
import seriatim.systems.scabd.Payloads;

/** Lines that say what happened inside a run. When it is off, no line is even composed. */
final class Trace {
  /** What one node, or with an empty name the cluster, did at a time. */
  record Line(long nanos, String node, String text) {}

  private final EventQueue queue;
  private final boolean on;
  private final List<Line> lines = new ArrayList<>();

  Trace(EventQueue queue, boolean on) {
    this.queue = queue;
    this.on = on;
  }

  void add(String node, Supplier<String> text) {
    if (on) {
      lines.add(new Line(queue.nowNanos(), node, text.get()));
    }
  }

  List<Line> lines() {
    return lines;
  }

  static String describe(Message message, Payloads payloads) {
    if (message instanceof Message.Envelope envelope) {
      return describe(envelope.content(), payloads) + " knowing the epochs " + envelope.epochs();
    }
    String what;
    if (message instanceof Message.Query query) {
      what = "query " + payloads.nameOfKey(query.key().bytes());
    } else if (message instanceof Message.Response response) {
      what = "response " + describe(response.version(), payloads);
    } else if (message instanceof Message.Update update) {
      String key = payloads.nameOfKey(update.key().bytes());
      what = "update " + key + " = " + describe(update.version(), payloads);
    } else if (message instanceof Message.Page page) {
      what =
          page.entries().stream()
              .map(
                  entry ->
                      payloads.nameOfKey(entry.key().bytes())
                          + " = "
                          + describe(entry.version(), payloads))
              .collect(
                  Collectors.joining(
                      ", ", "page to " + page.next() + " of " + page.total() + " [", "]"));
    } else {
      what =
          message
              .getClass()
              .getSimpleName()
              .replaceAll("\\B(?=[A-Z])", " ")
              .toLowerCase(Locale.ROOT);
    }
    return what + " (rid " + message.rid() + ", lt " + message.time() + ")";
  }

  private static String describe(Version version, Payloads payloads) {
    byte[] value = version.value();
    if (value == null) {
      return "nil";
    }
    String name = value.length == 0 ? "empty" : payloads.nameOfValue(value);
    return name
        + " @"
        + version.time()
        + ".n"
        + (version.writer() + 1)
        + (version.epoch() == 0 ? "" : "." + version.epoch());
  }
}
