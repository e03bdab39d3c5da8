package seriatim.harness.fault;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import seriatim.harness.api.UsageException;

/**
 * The faults that a run was asked for.
 *
 * @param words as given to {@code --nemesis}; each must have a verified effect
 */
public record FaultMix(List<String> words) {
  public static final List<String> STANDARD = List.of("partition", "kill", "pause");

  /** These words, less what a cluster of this size rules out. */
  public static FaultMix fitting(List<String> words, int nodeCount) {
    return new FaultMix(words.stream().filter(word -> !kinds(word, nodeCount).isEmpty()).toList());
  }

  /** Parses the value of {@code --nemesis}. */
  public static FaultMix parse(String text) {
    List<String> words = Arrays.stream(text.split(",", -1)).map(String::strip).distinct().toList();
    if (words.equals(List.of("none"))) {
      return new FaultMix(List.of());
    }
    for (String word : words) {
      if (FaultKind.named(word).isEmpty()) {
        throw new UsageException(
            "--nemesis does not know '"
                + word
                + "'. Give none alone, or any of: "
                + String.join(", ", FaultKind.words()));
      }
    }
    return new FaultMix(words);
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
