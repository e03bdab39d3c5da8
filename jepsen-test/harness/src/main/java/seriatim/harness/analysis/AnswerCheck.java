package seriatim.harness.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import seriatim.checker.History;
import seriatim.checker.Note;
import seriatim.checker.Operation;
import seriatim.checker.Verdict;
import seriatim.harness.api.Completion;
import seriatim.harness.store.Recorder;

/** Whether a node did what no correct one does, in a way that the values read would not show. */
final class AnswerCheck {
  private AnswerCheck() {}

  /** Empty if nothing was wrong: few adapters look for such things, so silence proves little. */
  static Optional<Finding> of(History history) {
    List<String> wrongs = new ArrayList<>();
    for (Note note : history.notes()) {
      if (note.f().equals(Recorder.NODE_WRONG) && note.value() instanceof Map<?, ?> wrong) {
        wrongs.add(wrong.get("node") + ": " + wrong.get("error"));
      }
    }
    for (Operation op : history.operations()) {
      String error = op.error().orElse("");
      if (error.startsWith(Completion.WRONG)) {
        wrongs.add(op + " on " + op.node().orElse("a node") + " got a " + error);
      }
    }
    String more = wrongs.size() > 1 ? " There are " + (wrongs.size() - 1) + " more." : "";
    return wrongs.stream()
        .findFirst()
        .map(first -> Finding.of("answers", Verdict.INVALID, "%s.%s", first, more));
  }
}
