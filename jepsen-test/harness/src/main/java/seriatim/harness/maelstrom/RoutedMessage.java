package seriatim.harness.maelstrom;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import seriatim.harness.store.Json;

/** One message of Maelstrom's protocol. Between nodes, its body may be anything. */
record RoutedMessage(String src, String dest, @Nullable Object body) {
  static Optional<RoutedMessage> parse(String line) {
    return Json.object(line)
        .flatMap(
            map ->
                map.get("src") instanceof String src
                        && map.get("dest") instanceof String dest
                        && map.containsKey("body")
                    ? Optional.of(new RoutedMessage(src, dest, map.get("body")))
                    : Optional.empty());
  }

  /** Empty unless the body is an object. */
  Map<?, ?> fields() {
    return body instanceof Map<?, ?> map ? map : Map.of();
  }

  RoutedMessage reply(Object answer) {
    return new RoutedMessage(/* src= */ dest, /* dest= */ src, answer);
  }

  /** Whether it answers the request of that number. */
  boolean answers(long request) {
    return fields().get("in_reply_to") instanceof Number number && number.longValue() == request;
  }

  /** As Maelstrom delivers it, with a number that no other message has. */
  String line(long id) {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    map.put("id", id);
    map.put("src", src);
    map.put("dest", dest);
    map.put("body", body);
    return Json.line(map);
  }
}
