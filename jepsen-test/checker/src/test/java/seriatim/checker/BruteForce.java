package seriatim.checker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import seriatim.checker.Operation.Function;
import seriatim.checker.Operation.Outcome;

/** The definitions, as a search of every order: the oracle for the real checker. */
final class BruteForce {
  private final List<Operation> ops;
  private final long[] before;
  private final Set<Operation> blind = new HashSet<>();
  private final Set<List<Object>> tried = new HashSet<>();

  private BruteForce(List<Operation> ops, BiPredicate<Operation, Operation> precedes) {
    this.ops = ops;
    before = new long[ops.size()];
    for (int b = 0; b < ops.size(); b++) {
      for (int a = 0; a < ops.size(); a++) {
        boolean first = certain(ops.get(a)) && precedes.test(ops.get(a), ops.get(b));
        before[b] |= first ? 1L << a : 0;
      }
    }
  }

  static boolean valid(List<Operation> operations, Model model) {
    return valid(operations, (a, b) -> precedes(a, b, model));
  }

  static boolean valid(List<Operation> operations, BiPredicate<Operation, Operation> precedes) {
    List<Operation> ops = operations.stream().filter(BruteForce::mayHaveHappened).toList();
    return new BruteForce(ops, precedes).extend(0, new HashMap<>());
  }

  static boolean precedes(Operation a, Operation b, Model model) {
    return certain(a)
        && a.completion().orElseThrow() < b.id()
        && (model == Model.LINEARIZABLE || a.process() == b.process());
  }

  static boolean mayHaveHappened(Operation op) {
    return certain(op) || stores(op);
  }

  static boolean certain(Operation op) {
    return op.outcome() == Outcome.OK || failedFor(op, "key-does-not-exist") || refused(op);
  }

  static boolean refused(Operation op) {
    return failedFor(op, "mismatch") && op.function() == Function.CAS;
  }

  private static boolean failedFor(Operation op, String error) {
    return op.outcome() == Outcome.FAIL
        && op.function() != Function.WRITE
        && op.error().equals(Optional.of(error));
  }

  /** Tries every initial value that could matter, on every register. */
  static boolean validFromSomeStart(List<Operation> operations, Model model) {
    List<Operation> ops = operations.stream().filter(BruteForce::mayHaveHappened).toList();
    List<Map<Object, Object>> starts = List.of(Map.of());
    for (Object key : ops.stream().map(Operation::key).distinct().toList()) {
      Set<Object> values = new HashSet<>(Arrays.asList(null, "another"));
      ops.stream()
          .filter(op -> op.key().equals(key))
          .forEach(op -> values.add(op.function() == Function.CAS ? op.expected() : op.value()));
      List<Map<Object, Object>> more = new ArrayList<>();
      for (Map<Object, Object> start : starts) {
        for (Object value : values) {
          more.add(new HashMap<>(start));
          more.get(more.size() - 1).put(key, value);
        }
      }
      starts = more;
    }
    BruteForce search = new BruteForce(ops, (a, b) -> precedes(a, b, model));
    return starts.stream().anyMatch(start -> search.extend(0, start));
  }

  /** Whether a core has a legal order when the other updates join it as plain writes. */
  static boolean validWith(List<Operation> core, List<Operation> others, Model model) {
    List<Operation> ops = new ArrayList<>(core);
    ops.addAll(others);
    BruteForce search = new BruteForce(ops, (a, b) -> precedes(a, b, model));
    search.blind.addAll(others);
    return search.extend(0, new HashMap<>());
  }

  static boolean stores(Operation op) {
    return op.function() != Function.READ && op.outcome() != Outcome.FAIL;
  }

  /** Whether {@code op} looks at the register, and {@code value} suits it. */
  static boolean sees(Operation op, Object value) {
    if (op.outcome() == Outcome.FAIL) {
      return refused(op) ? !Objects.equals(op.expected(), value) : value == null;
    }
    return op.function() != Function.WRITE
        && Objects.equals(op.function() == Function.CAS ? op.expected() : op.value(), value);
  }

  static boolean saw(Operation op, Operation write) {
    return stores(write) && Objects.equals(op.key(), write.key()) && sees(op, write.value());
  }

  private boolean extend(long done, Map<Object, Object> registers) {
    if (!tried.add(List.of(done, registers))) {
      return false;
    }
    boolean finished = true;
    for (int i = 0; i < ops.size(); i++) {
      Operation op = ops.get(i);
      if ((done >> i & 1) != 0) {
        continue;
      }
      finished &= !certain(op);
      if ((before[i] & ~done) == 0
          && (op.function() == Function.WRITE
              || blind.contains(op)
              || sees(op, registers.get(op.key())))) {
        Map<Object, Object> after = new HashMap<>(registers);
        if (stores(op)) {
          after.put(op.key(), op.value());
        }
        if (extend(done | 1L << i, after)) {
          return true;
        }
      }
    }
    return finished;
  }
}
