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
  DISK_STALL(Family.DISK_STALL, 1),
  DISK_FULL(Family.DISK_FULL, 1),
  /**
   * Every disk stalls, and then the power goes: what was acknowledged meanwhile cannot have been
   * synced.
   */
  DISK_STALL_CUT(Family.DISK_STALL_CUT, 1),
  /** Kills one node and starts it on the new build. */
  UPGRADE(Family.UPGRADE, 1),
  /** Destroys one node's data, and starts it again to copy from the others. */
  REPLACE(Family.REPLACE, 3),
  /** A command of the system's own, on one node. Its words are {@link #OWN_PREFIX} and a name. */
  OWN(Family.OWN, 1),
  /** Destroys every node's data. No store survives it; it shows that a test can fail. */
  WIPE(Family.WIPE, 1);

  public static final String OWN_PREFIX = "own:";

  /** What a fault acts on. */
  public enum Victims {
    LINKS,
    /** They can serve nothing while it lasts. */
    PROCESSES,
    /** Their nodes may refuse work, or exit, while it lasts. */
    DISKS,
    /** They may do the same, for a reason that only the system knows. */
    NODES,
    /** Their nodes run, but may refuse work until they have copied it again. */
    DATA
  }

  /** Kinds that are applied the same way, with the {@code :f} of their events in a history. */
  public enum Family {
    PARTITION(Victims.LINKS, "partition", "start-partition", "stop-partition"),
    RESET(Victims.LINKS, "reset", "start-reset", "stop-reset"),
    DELAY(Victims.LINKS, "delay", "start-delay", "stop-delay"),
    LOSS(Victims.LINKS, "packet loss", "start-loss", "stop-loss"),
    KILL(Victims.PROCESSES, "kill", "kill", "start"),
    POWER(Victims.PROCESSES, "power cut", "power-off", "power-on"),
    PAUSE(Victims.PROCESSES, "pause", "pause", "resume"),
    DISK_STALL(Victims.DISKS, "disk stall", "start-disk-stall", "stop-disk-stall"),
    DISK_FULL(Victims.DISKS, "full disk", "start-disk-full", "stop-disk-full"),
    DISK_STALL_CUT(
        Victims.DISKS, "stall that ends in a cut", "start-disk-stall-cut", "stop-disk-stall-cut"),
    UPGRADE(Victims.PROCESSES, "upgrade", "upgrade", "start"),
    REPLACE(Victims.DATA, "replacement", "start-replace", "stop-replace"),
    OWN(Victims.NODES, "fault of its own", "start-own", "stop-own"),
    WIPE(Victims.PROCESSES, "wipe", "wipe", "start");

    /** The families that any store should survive, and that need nothing of its adapter. */
    public static final List<Family> GENERAL =
        List.of(
            PARTITION,
            KILL,
            PAUSE,
            POWER,
            RESET,
            DELAY,
            LOSS,
            DISK_STALL,
            DISK_FULL,
            DISK_STALL_CUT);

    private final Victims victims;
    private final String noun;
    private final String startEvent;
    private final String stopEvent;

    Family(Victims victims, String noun, String startEvent, String stopEvent) {
      this.victims = victims;
      this.noun = noun;
      this.startEvent = startEvent;
      this.stopEvent = stopEvent;
    }

    /** Its word in {@code --nemesis}. */
    public String label() {
      return labelOf(this);
    }

    /** Its name in a sentence. */
    public String noun() {
      return noun;
    }

    public Victims victims() {
      return victims;
    }

    /**
     * Whether it needs the node's folder on a file system of its own, unless a VM's power serves.
     */
    public boolean needsDisk() {
      return victims == Victims.DISKS || this == POWER;
    }

    /** Whether its nodes lose their memory and start again. */
    public boolean restarts() {
      return this == DISK_STALL_CUT
          || this == REPLACE
          || (victims == Victims.PROCESSES && this != PAUSE);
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
        .filter(
            kind ->
                kind == OWN
                    ? word.startsWith(OWN_PREFIX)
                    : (kind.label().equals(word) || labelOf(kind.family).equals(word)))
        .toList();
  }

  /** Every word that {@link #named} knows, apart from a system's own. */
  public static List<String> words() {
    return Arrays.stream(values())
        .filter(kind -> kind != OWN)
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

  /** Whether it strikes links rather than nodes. */
  public boolean isNetwork() {
    return family.victims == Victims.LINKS;
  }

  /** The smallest cluster in which it can have an effect. */
  public int nodesMin() {
    return nodesMin;
  }

  private static String labelOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
