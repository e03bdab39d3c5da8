package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import seriatim.checker.History;
import seriatim.checker.Note;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.fault.Fault;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Link;
import seriatim.harness.fault.Situation;
import seriatim.harness.store.Description;
import seriatim.harness.store.Recorder;

/**
 * Whether the faults bit. Each word of the mix must have had a measured effect, and nothing that
 * the harness or the clients saw may show that a fault missed.
 *
 * <p>Only reads count as such evidence, since many clients take every write to one node.
 */
final class FaultCheck {
  private static final String NAME = "faults";
  private static final int MISSES_SHOWN = 3;
  private static final String OR_REDIRECTS =
      " Or the client takes reads to another node than the one named: then say `redirects = true` in system.toml, or Promises.withRedirects() in an adapter.";

  private final Description description;
  private final History history;
  private final boolean redirects;
  private final Set<String> misses = new LinkedHashSet<>();

  private FaultCheck(Description description, History history) {
    this.description = description;
    this.history = history;
    this.redirects =
        description.promises().hasRedirects()
            || history.notes().stream()
                .anyMatch(note -> note.f().equals(Recorder.CLIENT_REDIRECTS));
  }

  static Finding of(Description description, History history, Timeline timeline) {
    FaultCheck check = new FaultCheck(description, history);
    for (Note note : history.notes()) {
      if (note.f().equals(Recorder.FAULT_MISSED) && note.value() instanceof Map<?, ?> miss) {
        check.misses.add(miss.get("fault") + " missed: " + miss.get("how"));
      }
    }
    timeline.spans().forEach(check::examine);
    if (!check.misses.isEmpty()) {
      int more = check.misses.size() - MISSES_SHOWN;
      return Finding.of(
          NAME,
          Verdict.UNKNOWN,
          "%s%s",
          check.misses.stream().limit(MISSES_SHOWN).collect(Collectors.joining(" ")),
          more > 0 ? " And " + more + " more." : "");
    }
    List<String> lacking = withoutEffect(description, timeline);
    if (!lacking.isEmpty()) {
      return Finding.of(
          NAME,
          Verdict.UNKNOWN,
          "A fault that was asked for had no effect: %s.",
          String.join("; ", lacking));
    }
    long verified = timeline.windows().stream().filter(window -> window.effect() > 0).count();
    return timeline.windows().isEmpty()
        ? Finding.of(NAME, Verdict.VALID, "None was asked for.")
        : Finding.of(
            NAME,
            Verdict.VALID,
            "%d of %d had a verified effect, each kind asked for among them.%s",
            verified,
            timeline.windows().size(),
            check.redirects ? " The client takes reads to other nodes than the one named." : "");
  }

  private static List<String> withoutEffect(Description description, Timeline timeline) {
    List<String> lacking = new ArrayList<>();
    for (String word : description.faults().words()) {
      List<FaultKind> kinds = FaultKind.named(word);
      List<Timeline.Window> windows =
          timeline.windows().stream()
              .filter(window -> kinds.contains(window.fault().kind()))
              .filter(
                  window ->
                      window.fault().name().isEmpty()
                          || word.equals(FaultKind.OWN_PREFIX + window.fault().name()))
              .toList();
      int nodesMin = kinds.stream().mapToInt(FaultKind::nodesMin).min().orElse(0);
      if (nodesMin > description.members().size()) {
        lacking.add(word + " needs at least " + nodesMin + " nodes");
      } else if (windows.size()
          < (kinds.contains(FaultKind.UPGRADE) ? description.members().size() : 1)) {
        lacking.add("the run ended before " + word + " had its turn");
      } else if (windows.stream().noneMatch(window -> window.effect() > 0)) {
        lacking.add(
            word
                + " was not seen to affect any "
                + (kinds.get(0).isNetwork()
                    ? "traffic (do the nodes use the peer addresses they are given?)"
                    : kinds.contains(FaultKind.OWN)
                        ? "node, as its command failed (see harness.log)"
                        : "process"));
      }
    }
    return lacking;
  }

  private void examine(Timeline.Span span) {
    if (span.faults().isEmpty()) {
      return;
    }
    List<Operation> invoked =
        Timeline.invokedBetween(history, span.from().position(), span.to().position());
    List<Operation> answered =
        invoked.stream()
            .filter(
                op ->
                    op.outcome() == Operation.Outcome.OK
                        && op.completion().orElse(Timeline.END) < span.to().position())
            .toList();
    for (Fault fault : span.faults()) {
      if (fault.kind().family().victims() == FaultKind.Victims.PROCESSES) {
        if (!redirects || fault.nodes().containsAll(description.members())) {
          fault.nodes().forEach(node -> requireSilence(fault, node, answered));
        }
      } else if (!fault.cut().isEmpty() && !redirects) {
        requireNoNews(fault, invoked, answered);
      }
    }
  }

  private void requireSilence(Fault fault, String node, List<Operation> answered) {
    List<Operation> served =
        answered.stream().filter(op -> op.node().orElse("").equals(node)).toList();
    if (served.stream().anyMatch(op -> op.function() == Operation.Function.READ)) {
      miss(
          fault,
          String.format(
              Locale.ROOT,
              "%s served %,d operations meanwhile. Its command may hand it to a service manager or a container.",
              node,
              served.size()));
    }
  }

  /** A value that was written after the cut began cannot be on both sides of it. */
  private void requireNoNews(Fault fault, List<Operation> invoked, List<Operation> answered) {
    Situation situation = new Situation(description.members(), List.of(fault));
    Set<Link> apart =
        Link.among(description.members()).stream()
            .filter(link -> !situation.haveCommonSource(link.from(), link.to()))
            .collect(Collectors.toSet());
    Map<Object, Operation> writes = new HashMap<>();
    invoked.stream()
        .filter(op -> op.function() != Operation.Function.READ)
        .forEach(op -> writes.put(op.value(), op));
    Map<Operation, String> seenOn = new HashMap<>();
    for (Operation read : answered) {
      Operation write =
          read.function() == Operation.Function.READ ? writes.get(read.value()) : null;
      // A client may remember its own write.
      if (write != null
          && write.process() != read.process()
          && Objects.equals(write.key(), read.key())) {
        String here = read.node().orElse("");
        String there = seenOn.putIfAbsent(write, here);
        if (there != null && apart.contains(new Link(there, here))) {
          miss(
              fault,
              "the %s began after the cut, yet both %s and %s served it. The nodes may talk round the relays, which --cluster sandbox prevents, or through a file or a socket that they share."
                  .formatted(write.label(), there, here));
          return;
        }
      }
    }
  }

  private void miss(Fault fault, String how) {
    misses.add(
        fault.describe(description.members())
            + " missed: "
            + how
            + (misses.isEmpty() ? OR_REDIRECTS : ""));
  }
}
