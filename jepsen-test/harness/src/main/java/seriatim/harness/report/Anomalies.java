package seriatim.harness.report;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import seriatim.checker.Anomaly;
import seriatim.checker.Argument;
import seriatim.checker.History;
import seriatim.checker.Operation;
import seriatim.checker.Step;

/** The anomalies of every failed check, each with its argument laid out as a list of cases. */
final class Anomalies {
  private static final int OPERATIONS_MAX = 120;
  private static final int CASES_MAX = 64;
  private static final int STEPS_MAX = 2000;
  private static final int STATEMENT_MAX = 4000;
  private static final int DOWNLOAD_OPERATIONS_MAX = 5000;
  private static final int DOWNLOAD_BYTES_MAX = 1_500_000;

  private final History history;
  private final Set<Operation> shown = new LinkedHashSet<>();
  private final Set<List<Operation>> cores = new HashSet<>();
  private final List<Map<String, Object>> anomalies = new ArrayList<>();

  /** Arguments share steps, so cases name them by their place in this list. */
  private final List<Map<String, Object>> steps = new ArrayList<>();

  private final IdentityHashMap<Step, Integer> places = new IdentityHashMap<>();
  private final List<String> hints;
  private int downloadBytes;

  Anomalies(ReportInput subject) {
    history = subject.history();
    // Hints name flags of `check`, which a run does not have.
    hints = subject.folder().isPresent() ? List.of() : subject.main().hints();
    subject
        .proofs()
        .forEach((check, result) -> result.anomalies().forEach(anomaly -> add(check, anomaly)));
  }

  /** Every operation that the data names, those of the first anomaly first. */
  List<Operation> operations() {
    return List.copyOf(shown);
  }

  Map<String, Object> data() {
    return new PageData().with("list", anomalies).with("steps", steps).with("hints", hints).map();
  }

  private void add(String check, Anomaly anomaly) {
    if (anomaly.core().size() <= OPERATIONS_MAX && !cores.add(anomaly.core())) {
      return; // Another check has found the same.
    }
    List<Integer> core = ids(anomaly.core());
    List<Map<String, Object>> cases = new ArrayList<>();
    boolean drawable = anomaly.core().size() <= OPERATIONS_MAX;
    int caseCount =
        drawable || anomaly.argument() instanceof Argument.Statement
            ? flatten(anomaly.argument(), List.of(), cases)
            : 0;
    boolean deadEnd = anomaly.name().equals("dead end");
    anomalies.add(
        new PageData()
            .with("check", check)
            .with("name", anomaly.name())
            .with("summary", anomaly.summary())
            .with("core", core)
            .with("coreSize", anomaly.core().size())
            .with("minimal", anomaly.minimal())
            .with("otherWrites", anomaly.otherWrites().stream().limit(OPERATIONS_MAX).toList())
            .with("deadEnd", deadEnd)
            .with("eachRegisterFine", anomaly.eachRegisterFine())
            .with("cases", cases)
            .with("caseCount", caseCount)
            .with("edn", deadEnd ? null : download(anomaly.core()))
            .map());
  }

  /** Adds the argument's cases while there is room, and returns how many it has. */
  private int flatten(Argument argument, List<Step> assumed, List<Map<String, Object>> cases) {
    if (argument instanceof Argument.Split split) {
      int count = 0;
      for (Argument.Case each : split.cases()) {
        List<Step> more = Stream.concat(assumed.stream(), Stream.of(each.assumption())).toList();
        count += flatten(each.argument(), more, cases);
      }
      return count;
    }
    if (cases.isEmpty() || (cases.size() < CASES_MAX && steps.size() < STEPS_MAX)) {
      PageData data = new PageData().with("assumed", placesOf(assumed));
      if (argument instanceof Argument.Cycle cycle) {
        data.with("cycle", placesOf(cycle.steps()));
      } else if (argument instanceof Argument.Statement statement) {
        data.with("statement", PageData.cut(statement.text(), STATEMENT_MAX));
        data.with("related", ids(statement.related()));
      }
      cases.add(data.map());
    }
    return 1;
  }

  private List<Integer> placesOf(List<Step> chain) {
    return chain.stream().map(this::placeOf).toList();
  }

  private int placeOf(Step step) {
    Integer known = places.get(step);
    if (known != null) {
      return known;
    }
    boolean room = steps.size() < STEPS_MAX;
    List<Integer> because = room ? placesOf(step.because()) : List.of();
    steps.add(
        new PageData()
            .with("ends", ids(List.of(step.from(), step.to())))
            .with("kind", step.kind())
            .with("sentence", step.sentence())
            .with("because", because)
            .with("abridged", because.size() < step.because().size())
            .map());
    places.put(step, steps.size() - 1);
    return steps.size() - 1;
  }

  private List<Integer> ids(List<Operation> operations) {
    List<Operation> first = operations.subList(0, Math.min(operations.size(), OPERATIONS_MAX));
    shown.addAll(first);
    return first.stream().map(Operation::id).toList();
  }

  /** The core as a history, or null if it does not fit. */
  private @Nullable String download(List<Operation> core) {
    if (core.size() > DOWNLOAD_OPERATIONS_MAX) {
      return null;
    }
    String edn = history.toEdn(core);
    int bytes = PageData.bytes(edn);
    if (bytes > DOWNLOAD_BYTES_MAX - downloadBytes) {
      return null;
    }
    downloadBytes += bytes;
    return edn;
  }
}
