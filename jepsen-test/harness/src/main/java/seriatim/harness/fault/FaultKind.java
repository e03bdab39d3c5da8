package seriatim.harness.fault;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The faults that a nemesis can apply. */
public enum FaultKind {
  PARTITION_ONE(Family.PARTITION, 2),
  PARTITION_HALVES(Family.PARTITION, 2),
  PARTITION_BRIDGE(Family.PARTITION, 3),
  PARTITION_RING(Family.PARTITION, 3),
  PARTITION_ONE_WAY(Family.PARTITION, 2),
  RESET(Family.RESET, 2),
  DELAY(Family.DELAY, 2),
  LOSS(Family.LOSS, 2),
  KILL_ONE(Family.KILL, 1),
  KILL_MAJORITY(Family.KILL, 1),
  KILL_ALL(Family.KILL, 1),
  PAUSE(Family.PAUSE, 1),
  POWER_ONE(Family.POWER, 1),
  POWER_MAJORITY(Family.POWER, 1),
  POWER_ALL(Family.POWER, 1),
  /** Kills one node and starts it on the new build. */
  UPGRADE(Family.UPGRADE, 1),
  /** Destroys every node's data. No store survives it; it shows that a test can fail. */
  WIPE(Family.WIPE, 1);

  /** Kinds that are applied the same way, with the {@code :f} of their events in a history. */
  public enum Family {
    PARTITION(true, "start-partition", "stop-partition"),
    RESET(true, "start-reset", "stop-reset"),
    DELAY(true, "start-delay", "stop-delay"),
    LOSS(true, "start-loss", "stop-loss"),
    KILL(false, "kill", "start"),
    POWER(false, "power-off", "power-on"),
    PAUSE(false, "pause", "resume"),
    UPGRADE(false, "upgrade", "start"),
    WIPE(false, "wipe", "start");

    private final boolean network;
    private final String startEvent;
    private final String stopEvent;

    Family(boolean network, String startEvent, String stopEvent) {
      this.network = network;
      this.startEvent = startEvent;
      this.stopEvent = stopEvent;
    }

    public String startEvent() {
      return startEvent;
    }

    public String stopEvent() {
      return stopEvent;
    }
  }

  private final Family family;
  private final int nodesMin;

  FaultKind(Family family, int nodesMin) {
    this.family = family;
    this.nodesMin = nodesMin;
  }

  /** The kinds that a word of {@code --nemesis} stands for: one, a family, or none if unknown. */
  public static List<FaultKind> named(String word) {
    return Arrays.stream(values())
        .filter(kind -> kind.label().equals(word) || labelOf(kind.family).equals(word))
        .toList();
  }

  /** Every word that {@link #named} knows. */
  public static List<String> words() {
    return Arrays.stream(values())
        .flatMap(kind -> Stream.of(labelOf(kind.family), kind.label()))
        .distinct()
        .toList();
  }

  public String label() {
    return labelOf(this);
  }

  public Family family() {
    return family;
  }

  /** Whether it strikes links rather than processes. */
  public boolean isNetwork() {
    return family.network;
  }

  /** The smallest cluster in which it can have an effect. */
  public int nodesMin() {
    return nodesMin;
  }

  private static String labelOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
