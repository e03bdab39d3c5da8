package seriatim.node.protocol;

/** What a node has stored about replacements: its own, and all that it has heard of. */
public record Roster(Standing standing, Epochs epochs) {
  /** That of a member's first folder, in a cluster that has replaced nobody. */
  public static final Roster ORIGINAL = new Roster(Standing.VOTING, Epochs.NONE);

  /** That of a folder just made to replace a lost one. */
  public static final Roster REPLACEMENT = new Roster(Standing.CANDIDATE, Epochs.NONE);

  /** How far a folder has come. */
  public enum Standing {
    /** It has no epoch yet, and the folder before it still counts. */
    CANDIDATE,
    /** It has an epoch, but may lack something that the folder before it vouched for. */
    COPYING,
    /** It is a full member. */
    VOTING
  }

  /** Returns whether a build that knows nothing of replacements would be right about this node. */
  public boolean isOriginal() {
    return standing == Standing.VOTING && epochs.isEmpty();
  }
}
