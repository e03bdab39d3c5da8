package seriatim.harness.run;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.FaultMix;

/**
 * The endless, seeded sequence of a run's faults.
 *
 * <p>The first round gives each word of the mix one episode to itself, so that its effect can be
 * verified. Later episodes sometimes overlap a network fault with a process fault. An upgrade takes
 * every other episode from then on, until each node has had its turn.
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

  /** How likely an episode is to be brief, in the first round and after it. */
  public record Tempo(double briefAtFirst, double briefLater) {
    /** For real clusters, where a fault's first turn should show time-outs. */
    public static final Tempo STANDARD = new Tempo(0, 0.5);
  }

  /** Deals each item once, in a random order, before any comes again. */
  private static final class Deck<T> {
    private final List<T> items;
    private int dealt;

    Deck(List<T> items) {
      this.items = new ArrayList<>(items);
    }

    T deal(Random random) {
      if (dealt % items.size() == 0) {
        Collections.shuffle(items, random);
      }
      return items.get(dealt++ % items.size());
    }
  }

  private static final double OVERLAP_CHANCE = 0.4;

  private final List<String> members;
  private final Duration opTimeout;
  private final Tempo tempo;
  private final Random random;
  private final List<FaultKind> kinds;
  private final Deck<Deck<FaultKind>> words;
  private final Deque<String> toUpgrade = new ArrayDeque<>();
  private boolean justUpgraded;

  public Schedule(FaultMix mix, List<String> members, Duration opTimeout, Tempo tempo, long seed) {
    this.members = members;
    this.opTimeout = opTimeout;
    this.tempo = tempo;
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
    this.words = new Deck<>(allowed.stream().map(Deck::new).toList());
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
            : Fault.choose(words.deal(random).deal(random), members, opTimeout, random);
    List<Fault> faults = new ArrayList<>(List.of(main));
    List<FaultKind> partners =
        kinds.stream().filter(other -> other.isNetwork() != main.kind().isNetwork()).toList();
    if (!firstRound && !partners.isEmpty() && random.nextDouble() < OVERLAP_CHANCE) {
      FaultKind partner = partners.get(random.nextInt(partners.size()));
      // The network fault goes first, while there is still traffic for it to affect.
      faults.add(partner.isNetwork() ? 0 : 1, Fault.choose(partner, members, opTimeout, random));
    }
    boolean aimed = random.nextBoolean();
    return Optional.of(
        random.nextDouble() < (firstRound ? tempo.briefAtFirst() : tempo.briefLater())
            ? new Episode(
                span(0.05, 0.5),
                List.copyOf(faults),
                span(0.02, 0.2),
                span(0.02, 0.6),
                /* brief= */ true,
                aimed,
                required)
            : new Episode(
                span(0.5, 1.2),
                List.copyOf(faults),
                span(0.1, 0.6),
                span(1.3, 2.0),
                /* brief= */ false,
                aimed,
                required));
  }

  private Duration span(double timeoutsMin, double timeoutsMax) {
    return Duration.ofNanos(
        (long) (opTimeout.toNanos() * random.nextDouble(timeoutsMin, timeoutsMax)));
  }
}
