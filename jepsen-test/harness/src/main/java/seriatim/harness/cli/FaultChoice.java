package seriatim.harness.cli;

import java.util.List;
import java.util.Optional;
import seriatim.harness.api.Db;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ClusterProvider;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;

/**
 * Chooses a run's faults, from {@code --nemesis} and from what the system and the cluster allow.
 *
 * @param meant the faults that the system says it is meant to survive, if it does
 * @param own the names of the faults that only this system has
 */
record FaultChoice(ClusterProvider provider, Optional<List<String>> meant, List<String> own) {
  /**
   * The faults asked for, before it is known what the build under test can do.
   *
   * @param isAll whether the word was {@code all}, which takes in whatever else the build allows
   */
  record Wish(FaultMix mix, boolean isAll) {
    Wish(FaultMix mix) {
      this(mix, /* isAll= */ false);
    }
  }

  /** The faults that apply when {@code --nemesis} is not given. */
  Wish usual() {
    if (meant.isEmpty()) {
      return new Wish(withOwn(fitting(provider.defaultFaults())));
    }
    List<String> words =
        named(meant.get().isEmpty() ? "none" : String.join(",", meant.get())).mix.words();
    FaultMix possible = possible(words);
    // If none is possible, the run is refused with the reason, and not made without faults.
    return new Wish(possible.words().isEmpty() ? fitting(words) : possible);
  }

  /** The faults that a value of {@code --nemesis} stands for. */
  Wish named(String nemesis) {
    if (!nemesis.strip().equals(FaultMix.ALL)) {
      return new Wish(FaultMix.parse(nemesis, own));
    }
    List<String> general = FaultKind.Family.GENERAL.stream().map(FaultKind.Family::label).toList();
    return new Wish(withOwn(possible(general)), /* isAll= */ true);
  }

  /** Those of these words whose faults the cluster can make. */
  FaultMix possible(List<String> words) {
    return fitting(
        words.stream()
            .filter(
                word ->
                    FaultKind.named(word).stream()
                        .map(FaultKind::family)
                        .noneMatch(provider.obstacles()::containsKey))
            .toList());
  }

  /** The faults of a run of this build of the system, with or without an upgrade. */
  FaultMix grant(Wish wish, String system, Db db, boolean upgrades) {
    String replace = FaultKind.REPLACE.label();
    String upgrade = FaultKind.UPGRADE.label();
    FaultMix mix = wish.mix;
    boolean replaces = db instanceof Db.Replaceable replaceable && replaceable.canReplace();
    if (mix.words().contains(replace) && !replaces) {
      throw new UsageException(
          "--nemesis replace: this build of " + system + " cannot replace a member");
    }
    if (!upgrades) {
      if (mix.words().contains(upgrade)) {
        throw new UsageException("--nemesis " + upgrade + " needs --upgrade-from");
      }
      return replaces && wish.isAll ? fitting(mix.with(replace).words()) : mix;
    }
    if (mix.words().contains(replace)) {
      throw new UsageException(
          "--nemesis replace does not go with --upgrade-from: a mixed cluster may refuse a replacement");
    }
    if (!(db instanceof Db.Upgradable)) {
      throw new UsageException(system + " takes no --upgrade-from");
    }
    return mix.with(upgrade);
  }

  private FaultMix withOwn(FaultMix general) {
    FaultMix mix = general;
    for (String name : own) {
      mix = mix.with(FaultKind.OWN_PREFIX + name);
    }
    return mix;
  }

  private FaultMix fitting(List<String> words) {
    return FaultMix.fitting(words, provider.members().size());
  }
}
