package seriatim.checker;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Random histories that are small enough for a search of every order. */
final class SmallHistories {
  private SmallHistories() {}

  /**
   * Overlapping reads, writes and compare-and-sets with every outcome, on processes that go on
   * after a time-out. Most reads see a recent value; logical times follow the events loosely.
   */
  static History random(Random random, boolean unique) {
    return random(random, unique, false).build();
  }

  /** The same, perhaps with failures that report a missing key or a refusal. */
  static HistoryBuilder random(Random random, boolean unique, boolean evidence) {
    int processes = 2 + random.nextInt(4);
    int keys = 1 + random.nextInt(3);
    int noise = 2 + random.nextInt(12);
    int doubt = 3 + random.nextInt(10);
    List<List<Integer>> written = new ArrayList<>();
    for (int key = 0; key < keys; key++) {
      written.add(new ArrayList<>(Collections.singleton(null)));
    }
    HistoryBuilder builder = History.builder();
    boolean[] running = new boolean[processes];
    int[] reading = new int[processes];
    long[] began = new long[processes];
    long[] clock = new long[processes];
    for (int event = 0, events = 6 + random.nextInt(26); event < events; event++) {
      int process = random.nextInt(processes);
      clock[process] = Math.max(clock[process], event / 2 - random.nextInt(4));
      running[process] = !running[process];
      if (running[process]) {
        int key = random.nextInt(keys);
        int kind = random.nextInt(10);
        began[process] = clock[process];
        reading[process] = kind < 5 ? key : -1;
        int drawn = unique ? event + 1 : random.nextInt(3);
        Integer value = drawn == 0 && random.nextBoolean() ? null : (Integer) drawn;
        if (kind < 5) {
          builder.invokeRead(process, key);
          continue;
        } else if (kind < (evidence ? 7 : 8)) {
          builder.invokeWrite(process, key, value);
        } else {
          builder.invokeCas(process, key, pick(written.get(key), noise, event, random), value);
        }
        written.get(key).add(value);
      } else if (random.nextInt(doubt) == 0) {
        builder.info(process);
      } else if (evidence && random.nextInt(reading[process] == -1 ? 2 : 12) == 0) {
        builder
            .fail(process)
            .error(
                random.nextInt(6) == 0 || reading[process] >= 0
                    ? "key-does-not-exist"
                    : "mismatch");
      } else if (random.nextInt(25) == 0) {
        builder.fail(process);
      } else if (reading[process] >= 0) {
        builder.okRead(process, pick(written.get(reading[process]), noise, event, random));
        builder.logicalTime(began[process], clock[process]);
      } else {
        builder.ok(process).logicalTime(began[process], clock[process]);
      }
    }
    return builder;
  }

  private static Integer pick(List<Integer> values, int noise, int event, Random random) {
    if (random.nextInt(60) == 0) {
      return event + random.nextInt(3);
    }
    return values.get(
        random.nextInt(noise) < 2 ? random.nextInt(values.size()) : values.size() - 1);
  }

  /** The knot with a few operations dropped or moved, and its processes in another order. */
  static History nearKnot(Random random) {
    List<List<String>> scripts = new ArrayList<>();
    for (String script : Histories.KNOT.split(" \\| ", -1)) {
      scripts.add(new ArrayList<>(List.of(script.split(" ", -1))));
    }
    for (int changes = random.nextInt(3); changes > 0; changes--) {
      List<String> from = scripts.get(random.nextInt(scripts.size()));
      List<String> to = scripts.get(random.nextInt(scripts.size()));
      if (from.size() > 1) {
        String word = from.remove(random.nextInt(from.size()));
        if (word.startsWith("w") || random.nextBoolean()) {
          to.add(random.nextInt(to.size() + 1), word);
        }
      }
    }
    Collections.shuffle(scripts, random);
    return Histories.script(
        String.join(" | ", scripts.stream().map(s -> String.join(" ", s)).toList()));
  }
}
