package seriatim.harness.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import seriatim.checker.History;
import seriatim.checker.Note;
import seriatim.checker.syntax.Edn;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.Fault;
import seriatim.harness.store.FaultEvent;

/**
 * The nemesis's events as bands and marks. Jepsen's customary pairs make bands too, though nothing
 * is known of their victims. Any other event is a mark.
 */
final class Faults {
  private static final int BANDS_MAX = 1000;
  private static final int MARKS_MAX = 500;
  private static final int NODES_MAX = 16;
  private static final int LABEL_MAX = 120;

  private record Band(long from, PageData data) {}

  private final Axis axis;
  private final List<String> members;
  private final boolean startRevives;
  private final List<Band> bands = new ArrayList<>();
  private final Map<String, PageData> open = new LinkedHashMap<>();
  private final List<Map<String, Object>> marks = new ArrayList<>();
  private int leftOut;

  Faults(List<Note> notes, List<String> members, Axis axis) {
    this.axis = axis;
    this.members = members;
    startRevives =
        notes.stream().anyMatch(note -> note.f().equals("kill"))
            && notes.stream().noneMatch(note -> note.f().equals("stop"));
    for (Note note : notes) {
      Optional<FaultEvent> event = eventOf(note);
      if (event.isPresent()) {
        own(note, event.get());
      } else if (!note.process().equals("nemesis") || !foreign(note)) {
        mark(note);
      }
    }
  }

  /** The nodes that a history names, or none if its faults would not say which they struck. */
  static List<String> clusterOf(History history) {
    List<Fault> faults =
        history.notes().stream()
            .flatMap(note -> eventOf(note).stream())
            .map(FaultEvent::fault)
            .toList();
    if (faults.isEmpty()) {
      return List.of();
    }
    Set<String> nodes = new TreeSet<>();
    history.operations().forEach(op -> op.node().ifPresent(nodes::add));
    for (Fault fault : faults) {
      nodes.addAll(fault.nodes());
      fault.cut().forEach(link -> nodes.addAll(List.of(link.from(), link.to())));
    }
    return nodes.size() <= NODES_MAX ? List.copyOf(nodes) : List.of();
  }

  Map<String, Object> data() {
    return new PageData()
        .with(
            "bands",
            bands.stream()
                .sorted(Comparator.comparingLong(Band::from))
                .map(band -> band.data().map())
                .toList())
        .with("marks", marks)
        .with("leftOut", leftOut)
        .map();
  }

  private static Optional<FaultEvent> eventOf(Note note) {
    try {
      return FaultEvent.from(note.value());
    } catch (UsageException anotherToolsEvent) {
      return Optional.empty();
    }
  }

  private void own(Note note, FaultEvent event) {
    String name = "window " + event.window();
    Fault fault = event.fault();
    if (event.stage() == FaultEvent.Stage.STOPPED) {
      close(name, note);
    } else if (!open.containsKey(name)) {
      begin(name, note, fault.describe(members))
          .with("family", fault.kind().family().name().toLowerCase(Locale.ROOT))
          .with("network", fault.kind().isNetwork())
          .with("nodes", fault.nodes())
          .with("cut", fault.cut().stream().map(link -> List.of(link.from(), link.to())).toList());
    }
  }

  /** Returns whether the event is one of a pair. Jepsen records each of them twice. */
  private boolean foreign(Note note) {
    String f = note.f();
    if (f.equals("resume") || (f.equals("start") && startRevives)) {
      close(f.equals("resume") ? "pause" : "kill", note);
    } else if (f.equals("stop") || f.startsWith("stop-")) {
      close("start" + f.substring("stop".length()), note);
    } else if (f.equals("start")
        || f.startsWith("start-")
        || f.equals("pause")
        || (f.equals("kill") && startRevives)) {
      PageData band = open.containsKey(f) ? open.get(f) : begin(f, note, label(note));
      if (note.value() != null) {
        band.with("label", label(note));
      }
    } else {
      return false;
    }
    return true;
  }

  private PageData begin(String name, Note note, String label) {
    PageData band =
        new PageData()
            .with("label", PageData.cut(label, LABEL_MAX))
            .with("from", axis.at(note))
            .with("to", axis.length());
    open.put(name, band);
    if (bands.size() < BANDS_MAX) {
      bands.add(new Band(axis.at(note), band));
    } else {
      leftOut++;
    }
    return band;
  }

  private void close(String name, Note note) {
    PageData band = open.remove(name);
    if (band != null) {
      band.with("to", axis.at(note));
    }
  }

  private void mark(Note note) {
    if (marks.size() < MARKS_MAX) {
      marks.add(new PageData().with("label", label(note)).with("at", axis.at(note)).map());
    } else {
      leftOut++;
    }
  }

  private static String label(Note note) {
    String what = note.f().isEmpty() ? note.process() : note.f();
    return PageData.cut(
        note.value() == null ? what : what + " " + Edn.print(note.value()), LABEL_MAX);
  }
}
