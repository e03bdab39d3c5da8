package seriatim.systems.scabd.contract;

import java.lang.management.ManagementFactory;
import java.lang.management.OperatingSystemMXBean;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import seriatim.node.client.OperationException;
import seriatim.systems.scabd.RespWire;

/** The ways in which a clause says what must hold. */
final class Expect {
  private static final Duration PATIENCE_MIN = Duration.ofSeconds(30);

  /** A promise was not kept. */
  static final class Broken extends RuntimeException {
    private static final long serialVersionUID = 1;

    Broken(String how) {
      super(how);
    }
  }

  /** This machine lacks what a clause needs. */
  static final class Untried extends RuntimeException {
    private static final long serialVersionUID = 1;

    Untried(String why) {
      super(why);
    }
  }

  interface Action {
    void run() throws Exception;
  }

  private Expect() {}

  /** How long anything may take. It grows with the machine's load, so only a hang outlasts it. */
  static Duration patience() {
    OperatingSystemMXBean machine = ManagementFactory.getOperatingSystemMXBean();
    long crowding = (long) (machine.getSystemLoadAverage() / machine.getAvailableProcessors() / 2);
    return PATIENCE_MIN.multipliedBy(Math.max(1, Math.min(crowding, 40)));
  }

  static void that(boolean holds, String promise) {
    if (!holds) {
      throw new Broken("it is not so that " + promise);
    }
  }

  static void same(String what, @Nullable Object found, @Nullable Object right) {
    if (!Objects.equals(found, right)) {
      throw new Broken(
          what
              + " is "
              + RespWire.quote(String.valueOf(found))
              + ", not "
              + RespWire.quote(String.valueOf(right)));
    }
  }

  static void error(String what, String reply, String code) {
    if (!reply.startsWith("-" + code + " ")) {
      throw new Broken(what + " was answered " + RespWire.quote(reply) + ", not with " + code);
    }
  }

  static void eventually(String promise, Callable<Boolean> holds) throws Exception {
    long start = System.nanoTime();
    // Time alone is no proof: this process may have been suspended.
    for (int tries = 1; !holds.call(); tries++) {
      Duration waited = Duration.ofNanos(System.nanoTime() - start);
      that(
          tries < 3 || waited.compareTo(patience()) < 0,
          promise + ", within " + waited.toSeconds() + " s");
      Thread.sleep(20);
    }
  }

  static <E extends Exception> E thrown(String what, Class<E> type, Action action)
      throws Exception {
    try {
      action.run();
    } catch (Exception e) {
      if (type.isInstance(e)) {
        return type.cast(e);
      }
      throw e;
    }
    throw new Broken(what + " was not refused");
  }

  static OperationException ends(String what, OperationException.Kind kind, Action operation)
      throws Exception {
    OperationException e = thrown(what, OperationException.class, operation);
    same("the outcome of " + what, e.kind(), kind);
    return e;
  }
}
