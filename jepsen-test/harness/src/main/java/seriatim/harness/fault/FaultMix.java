package seriatim.harness.fault;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import seriatim.harness.api.UsageException;

/**
 * The faults that a run was asked for.
 *
 * @param words as given to {@code --nemesis}; each must have a verified effect
 */
public record FaultMix(List<String> words) {
  public static final List<String> STANDARD = List.of("partition", "kill", "pause");

  /** The word of {@code --nemesis} for every general fault that the cluster can make. */
  public static final String ALL = "all";

  private static final String DISK = "disk";
  private static final List<String> DISK_WORDS =
      List.of("disk-stall", "disk-full", "disk-stall-cut");

  /** Every word that {@code --nemesis} takes in a list. */
  public static List<String> choices() {
    return Stream.concat(FaultKind.words().stream(), Stream.of(DISK)).toList();
  }

  /** These words, less what a cluster of this size rules out. */
  public static FaultMix fitting(List<String> words, int nodeCount) {
    return new FaultMix(words.stream().filter(word -> !kinds(word, nodeCount).isEmpty()).toList());
  }

  /**
   * Parses a list of {@code --nemesis}. A stall and a power cut together bring the stall that ends
   * in one.
   */
  public static FaultMix parse(String text) {
    List<String> words =
        Arrays.stream(text.split(",", -1))
            .map(String::strip)
            .flatMap(word -> word.equals(DISK) ? DISK_WORDS.stream() : Stream.of(word))
            .distinct()
            .toList();
    if (words.equals(List.of("none"))) {
      return new FaultMix(List.of());
    }
    for (String word : words) {
      if (FaultKind.named(word).isEmpty()) {
        throw new UsageException(
            "--nemesis does not know '"
                + word
                + "'. Give none or all alone, or any of: "
                + String.join(", ", choices()));
      }
    }
    boolean cuts =
        words.stream()
            .flatMap(word -> FaultKind.named(word).stream())
            .anyMatch(kind -> kind.family() == FaultKind.Family.POWER);
    FaultMix mix = new FaultMix(words);
    return cuts && words.contains(FaultKind.DISK_STALL.label())
        ? mix.with(FaultKind.DISK_STALL_CUT.label())
        : mix;
  }

  /**
   * As the other form, for a system that has these faults of its own. Their prefix may be left out.
   */
  public static FaultMix parse(String text, List<String> own) {
    FaultMix mix =
        parse(
            Arrays.stream(text.split(",", -1))
                .map(
                    word -> own.contains(word.strip()) ? FaultKind.OWN_PREFIX + word.strip() : word)
                .collect(Collectors.joining(",")));
    for (String name : mix.ownNames()) {
      if (!own.contains(name)) {
        throw new UsageException(
            "--nemesis does not know '" + name + "' as a fault of the system's own");
      }
    }
    return mix;
  }

  /** The names of the system's own faults that it holds. */
  public List<String> ownNames() {
    return words.stream()
        .filter(word -> word.startsWith(FaultKind.OWN_PREFIX))
        .map(word -> word.substring(FaultKind.OWN_PREFIX.length()))
        .toList();
  }

  /** This mix and one more word. */
  public FaultMix with(String word) {
    return new FaultMix(Stream.concat(words.stream(), Stream.of(word)).distinct().toList());
  }

  /** The kinds that {@code word} stands for and that a cluster of this size allows. */
  public static List<FaultKind> kinds(String word, int nodeCount) {
    return FaultKind.named(word).stream().filter(kind -> kind.nodesMin() <= nodeCount).toList();
  }

  /** Every kind that a run on this many nodes may apply. */
  public Set<FaultKind> kinds(int nodeCount) {
    Set<FaultKind> all = EnumSet.noneOf(FaultKind.class);
    words.forEach(word -> all.addAll(kinds(word, nodeCount)));
    return all;
  }

  /** As {@code --nemesis} takes it. */
  public String label() {
    return words.isEmpty() ? "none" : String.join(",", words);
  }
}
