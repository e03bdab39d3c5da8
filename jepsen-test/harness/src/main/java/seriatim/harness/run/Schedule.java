package seriatim.harness.run;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;

/**
 * The endless, seeded sequence of a run's faults.
 *
 * <p>The first round gives each word of the mix one episode to itself, so that its effect can be
 * verified. Later episodes sometimes overlap a network fault with a fault on nodes. An upgrade
 * takes every other episode from then on, until each node has had its turn. The nodes take turns to
 * be replaced too, and any other fault may then strike during the copy.
 *
 * <p>Durations are in units of the operation time-out. A long episode makes operations time out; a
 * brief one lets them complete across it.
 */
public final class Schedule {
  /**
   * After {@code rest}, the faults start in order, {@code stagger} apart, and hold together.
   *
   * @param brief whether it ends on time, even if the majority side has not served yet
   * @param aimed whether each fault waits to land just after a write has been sent
   * @param required whether the run must get through this episode even past its time limit
   */
  public record Episode(
      Duration rest,
      List<Fault> faults,
      Duration stagger,
      Duration hold,
      boolean brief,
      boolean aimed,
      boolean required) {}

  /**
   * How likely an episode is to be brief, in the first round and after it.
   *
   * @param brisk whether time is dear: each episode then lasts only as long as its faults need, and
   *     a word opens with its most telling kind
   */
  public record Tempo(double briefAtFirst, double briefLater, boolean brisk) {
    /** For real clusters, where a fault's first turn should show time-outs. */
    public static final Tempo STANDARD = new Tempo(0, 0.6, true);

    public Tempo(double briefAtFirst, double briefLater) {
      this(briefAtFirst, briefLater, false);
    }
  }

  /** Deals each item once, in a random order, before any comes again. */
  private static final class Deck<T> {
    private final List<T> items;
    private final Set<T> openers;
    private int dealt;

    /** The very first item is one of the openers, if it has any. */
    Deck(List<T> items, Set<T> openers) {
      this.items = new ArrayList<>(items);
      this.openers = openers;
    }

    T deal(Random random) {
      if (dealt % items.size() == 0) {
        Collections.shuffle(items, random);
      }
      if (dealt == 0) {
        items.sort(Comparator.comparing(item -> !openers.contains(item)));
      }
      return items.get(dealt++ % items.size());
    }
  }

  private static final double OVERLAP_CHANCE = 0.4;
  private static final double LENGTHY_CHANCE = 0.3;

  /**
   * A clean split shows whether a partition bit, and only a cut of all power whether nodes sync.
   */
  private static final Set<FaultKind> OPENERS =
      Set.of(FaultKind.PARTITION_ONE, FaultKind.PARTITION_HALVES, FaultKind.POWER_ALL);

  private final List<String> members;
  private final Duration opTimeout;
  private final Tempo tempo;
  private final Random random;
  private final List<FaultKind> kinds;
  private final Deck<Deck<FaultKind>> words;
  private final Deque<String> toUpgrade = new ArrayDeque<>();
  private final Deck<String> toReplace;
  private boolean justUpgraded;

  public Schedule(FaultMix mix, List<String> members, Duration opTimeout, Tempo tempo, long seed) {
    this.members = members;
    this.opTimeout = opTimeout;
    this.tempo = tempo;
    this.toReplace = new Deck<>(members, Set.of());
    this.random = new Random(new SplittableRandom(seed).nextLong());
    List<List<FaultKind>> allowed =
        mix.words().stream()
            .map(word -> FaultMix.kinds(word, members.size()))
            .filter(some -> !some.isEmpty())
            .collect(Collectors.toCollection(ArrayList::new));
    if (allowed.remove(List.of(FaultKind.UPGRADE))) {
      toUpgrade.addAll(members);
    }
    this.kinds = allowed.stream().flatMap(List::stream).distinct().toList();
    this.words =
        new Deck<>(
            allowed.stream()
                .map(some -> new Deck<>(some, tempo.brisk() ? OPENERS : Set.of()))
                .toList(),
            Set.of());
  }

  /** The next episode, or empty if the mix holds no more faults that can be applied. */
  public Optional<Episode> next() {
    boolean firstRound = words.dealt < words.items.size();
    boolean required = firstRound || justUpgraded || !toUpgrade.isEmpty();
    justUpgraded = !toUpgrade.isEmpty() && !firstRound && (!justUpgraded || kinds.isEmpty());
    if (!justUpgraded && kinds.isEmpty()) {
      return Optional.empty();
    }
    Fault main =
        justUpgraded
            ? Fault.strike(FaultKind.UPGRADE, List.of(toUpgrade.remove()))
            : choose(words.deal(random).deal(random));
    List<Fault> faults = new ArrayList<>(List.of(main));
    List<FaultKind> partners =
        kinds.stream().filter(other -> mayOverlap(main.kind(), other)).toList();
    if (!firstRound
        && !partners.isEmpty()
        && random.nextDouble() < (main.kind() == FaultKind.REPLACE ? 2 : 1) * OVERLAP_CHANCE) {
      FaultKind partner = partners.get(random.nextInt(partners.size()));
      // The network fault goes first, while there is still traffic for it to affect.
      boolean duringCopy = main.kind() == FaultKind.REPLACE && random.nextBoolean();
      faults.add(partner.isNetwork() && !duringCopy ? 0 : 1, choose(partner));
    }
    boolean aimed = random.nextBoolean();
    boolean brief = random.nextDouble() < (firstRound ? tempo.briefAtFirst() : tempo.briefLater());
    Duration rest = brief ? span(0.05, 0.5) : tempo.brisk() ? span(0.2, 0.5) : span(0.5, 1.2);
    Duration stagger = brief ? span(0.02, 0.2) : span(0.1, 0.6);
    Duration hold = brief ? span(0.02, 0.6) : longHold(faults, firstRound);
    return Optional.of(
        new Episode(rest, List.copyOf(faults), stagger, hold, brief, aimed, required));
  }

  private static boolean mayOverlap(FaultKind main, FaultKind other) {
    return main == FaultKind.REPLACE
        ? FaultKind.Family.GENERAL.contains(other.family())
        : other.isNetwork() != main.isNetwork();
  }

  private Fault choose(FaultKind kind) {
    return kind == FaultKind.REPLACE
        ? Fault.strike(kind, List.of(toReplace.deal(random)))
        : Fault.choose(kind, members, opTimeout, random);
  }

  private Duration longHold(List<Fault> faults, boolean firstRound) {
    if (!tempo.brisk()) {
      return span(1.3, 2.0);
    }
    // Operations on a dead node fail at once, so there is no time-out to wait for.
    boolean failsFast =
        faults.stream()
            .map(Fault::kind)
            .allMatch(kind -> kind.family().restarts() || kind == FaultKind.RESET);
    if (failsFast) {
      return span(0.2, 0.5);
    }
    // Nodes take a while to give each other up, and some faults must outlast that.
    if (firstRound) {
      return faults.get(0).cut().isEmpty() ? span(1.1, 1.35) : span(1.6, 2.0);
    }
    return random.nextDouble() < LENGTHY_CHANCE ? span(2, 4.5) : span(1.1, 2.0);
  }

  private Duration span(double timeoutsMin, double timeoutsMax) {
    return Duration.ofNanos(
        (long) (opTimeout.toNanos() * random.nextDouble(timeoutsMin, timeoutsMax)));
  }
}
