package seriatim.node.net;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Logs a passing condition when it begins, as it changes, and when it ends. */
final class Notice {
  private static final Logger LOG = LoggerFactory.getLogger(Notice.class);

  private final Supplier<@Nullable String> condition;
  private final Level level;
  private final int quietTicks;
  private final String ending;
  private @Nullable String logged;
  private int ticksLeft;

  /**
   * Starts watching.
   *
   * @param condition describes it, or gives null while it does not hold
   * @param quietMs how long after one line the next may come, unless that is the ending
   */
  Notice(Supplier<@Nullable String> condition, Level level, int quietMs, String ending) {
    this.condition = condition;
    this.level = level;
    this.quietTicks = quietMs / Server.TICK_MS;
    this.ending = ending;
  }

  void tick() {
    String now = condition.get();
    ticksLeft = Math.max(0, ticksLeft - 1);
    if (!Objects.equals(now, logged) && (now == null || ticksLeft == 0)) {
      ticksLeft = quietTicks;
      LOG.atLevel(now == null ? Level.INFO : level).log(now == null ? ending : now);
      logged = now;
    }
  }
}
