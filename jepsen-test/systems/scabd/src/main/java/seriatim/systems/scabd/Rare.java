package seriatim.systems.scabd;

/**
 * The rare situations that a test of the node should reach. Each is seen from outside the node: in
 * its answers, its messages, its disk or its {@code INFO}.
 */
public enum Rare {
  WRITE_IN_THE_PAST("a write ordered in the past", Where.BOTH),
  WRITE_BACK("a read that wrote back", Where.BOTH),
  UNKNOWN_WRITE_READ("a write of unknown outcome that was read later", Where.BOTH),
  FAILOVER("an operation that failed over to another node", Where.SIMULATOR),
  EMPTY_KEY("a value read under the empty key", Where.BOTH),
  LONGEST_KEY("a value read under a key of the greatest length", Where.BOTH),
  EMPTY_VALUE("an empty value read", Where.BOTH),
  LONGEST_VALUE("a value of the greatest length read", Where.BOTH),
  TIME_PAST_32_BITS("an operation at a logical time past 2^32", Where.BOTH),
  COMPACTION("a compaction", Where.BOTH),

  TIME_NEAR_LIMIT("an operation at a logical time near 2^62", Where.SIMULATOR),
  TOKEN_DOUBTED("a token so far ahead that the node asked its peers", Where.SIMULATOR),
  STORE_FULL("a write refused by a full store", Where.SIMULATOR),
  DISK_QUEUE_FULL("an update that met a full queue for the disk", Where.SIMULATOR),
  CRASH_IN_COMMIT("a crash in the middle of a commit", Where.SIMULATOR),
  POWER_CUT_IN_COMPACTION("a power cut during a compaction", Where.SIMULATOR),
  TORN_TAIL("a torn tail cut off a log", Where.SIMULATOR),
  CRASH_IN_RECOVERY("a crash during recovery", Where.SIMULATOR),
  DISK_FULL("a write that met a full disk", Where.SIMULATOR),
  SYNC_FAILED("a sync that failed", Where.SIMULATOR),
  DAMAGE_REFUSED("a damaged log refused", Where.SIMULATOR),
  REFUSED_BY_DISK("an operation refused by a full disk", Where.SIMULATOR),
  REFUSED_AS_BUSY("a large operation refused under overload", Where.SIMULATOR),
  ALL_REPLACED("a cluster whose members were all replaced", Where.SIMULATOR),
  CRASH_IN_COPY("a crash of a replacement during its copy", Where.SIMULATOR),
  COPIES_OVERLAP("a replacement begun during another", Where.SIMULATOR),
  OLD_FOLDER_STOPPED("a replaced folder that ran until it was told", Where.SIMULATOR),

  PLAIN_COMMAND("a plain GET or SET", Where.PROCESSES),
  PIPELINED("an operation in a pipeline", Where.PROCESSES),
  IN_PIECES("a command sent in pieces", Where.PROCESSES),
  SLOW_READER("a reply read slowly", Where.PROCESSES),
  LATE_REPLY("a client that gave up before the node answered", Where.PROCESSES);

  /** What can reach a situation. */
  public enum Where {
    SIMULATOR,
    PROCESSES,
    BOTH
  }

  private final String label;
  private final Where where;

  Rare(String label, Where where) {
    this.label = label;
    this.where = where;
  }

  String label() {
    return label;
  }

  boolean canHappenIn(Where place) {
    return where == place || where == Where.BOTH;
  }
}
