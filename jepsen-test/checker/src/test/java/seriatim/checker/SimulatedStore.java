package seriatim.checker;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;

/** Makes long histories of a given {@link Shape}, whose verdict is known by construction. */
final class SimulatedStore {
  /** One operation takes effect in each step, and a step is this many nanoseconds. */
  private static final long STEP = 1000;

  private final Shape shape;
  private final Random random;
  private final List<Call> calls = new ArrayList<>();
  private final Map<Integer, NavigableMap<Long, Version>> registers = new HashMap<>();
  private final Client[] clients;
  private long processes;
  private long written;

  private static final class Version {
    Long value;
    long lastSeen;
  }

  private static final class Client {
    long process;
    boolean onlyReads;
    long view;
    long freeAt;
    Call latest;
  }

  private static final class Call {
    long process;
    String f;
    int key;
    Long expected;
    Long value;
    String type = "ok";
    long invoked;
    long completed;
    long effect;
  }

  private record Event(Call call, boolean invocation) {
    long time() {
      return invocation ? call.invoked : call.completed;
    }
  }

  SimulatedStore(Shape shape) {
    this.shape = shape;
    random = new Random(shape.seed());
    clients = new Client[shape.clients()];
    for (int i = 0; i < clients.length; i++) {
      clients[i] = new Client();
      clients[i].process = processes++;
      clients[i].onlyReads = shape.store() == Shape.Store.LAGGING && i % 4 == 3;
    }
    for (int step = 1; step <= shape.ops(); step++) {
      run(clients[random.nextInt(clients.length)], step * STEP);
      if (step == shape.ops() / 2) {
        plant(step * STEP);
      }
    }
    if (shape.anomaly().equals("ancient")) {
      Call call = begin(clients[0], 0, (shape.ops() + 1) * STEP);
      call.f = "read";
      call.value = registers.get(0).higherEntry(0L).getValue().value;
    }
  }

  History history() {
    return Histories.parse(toString());
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    try {
      write(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private void run(Client client, long now) {
    int key = shape.turn() > 0 ? (int) (now / STEP / shape.turn()) : random.nextInt(shape.keys());
    Call call = begin(client, key, now);
    boolean timedOut = random.nextInt(100) < shape.timeouts();
    call.f = random.nextInt(100) < shape.cas() ? "cas" : random.nextBoolean() ? "read" : "write";
    call.f = client.onlyReads ? "read" : call.f;
    NavigableMap<Long, Version> register = registers.computeIfAbsent(key, unused -> unwritten());
    call.effect = effect(client, call.f, register, now);
    Version held = register.floorEntry(call.effect).getValue();
    if (call.f.equals("read")) {
      call.value = held.value;
      held.lastSeen = Math.max(held.lastSeen, call.effect);
    } else {
      call.value = shape.values() == 0 ? uniqueValue() : random.nextInt(shape.values());
      boolean applies = !timedOut || random.nextBoolean();
      if (call.f.equals("cas")) {
        call.expected =
            shape.values() == 0
                ? expectation(register, held)
                : (Long) (long) random.nextInt(shape.values());
        call.type = Objects.equals(call.expected, held.value) ? "ok" : "fail";
        applies &= call.type.equals("ok");
        held.lastSeen = call.effect;
      }
      if (applies) {
        Version version = new Version();
        version.value = call.value;
        register.put(call.effect, version);
      }
    }
    client.view = shape.store() == Shape.Store.QUORUM ? now : call.effect;
    if (timedOut) {
      call.type = "info";
      client.process = processes++;
    }
  }

  /** With unique values, only a client that is behind is refused. */
  private Long expectation(NavigableMap<Long, Version> register, Version held) {
    boolean behind = shape.errors().equals("said") && register.size() > 1 && random.nextBoolean();
    return behind ? register.lowerEntry(register.lastKey()).getValue().value : held.value;
  }

  /** Has a client read what a register in use cannot hold: nil, or its value of long ago. */
  private void misread(long now) {
    Call last = clients[0].latest;
    Call write = begin(clients[0], last.key, now + 100);
    write.f = "write";
    write.value = registers.get(last.key).lastEntry().getValue().value;
    Call read = begin(clients[0], last.key, now + 200);
    read.f = "read";
    read.value = shape.anomaly().equals("blank") ? null : (Long) (long) shape.values();
    if (shape.anomaly().equals("stale")) {
      for (int i = 0; i < 5; i++) {
        Call old = new Call();
        old.process = processes++;
        old.f = "write";
        old.key = last.key;
        old.value = read.value;
        old.invoked = Math.max(1, now - 90 * STEP - i * STEP * 20);
        old.completed = old.invoked + 1;
        calls.add(old);
      }
    }
  }

  /** Unique, and in no order that a checker could use as a clock. */
  private long uniqueValue() {
    return ++written * 48_271 % Integer.MAX_VALUE;
  }

  /** When an operation takes effect: after the client's view, and where no read forbids it. */
  private long effect(Client client, String f, NavigableMap<Long, Version> register, long now) {
    boolean past =
        switch (shape.store()) {
          case ATOMIC -> false;
          case LAGGING -> f.equals("read");
          case QUORUM -> f.equals("write");
          case DRIFTING -> !f.equals("cas");
        };
    if (!past) {
      return now;
    }
    long lag = shape.lag() * STEP;
    long oldest = Math.max(client.view, now - lag);
    long at =
        switch (shape.store()) {
          case QUORUM -> client.view;
          case LAGGING ->
              client.onlyReads ? oldest : oldest + (long) ((now - oldest) * random.nextDouble());
          default -> Math.max(client.view, now - (long) (lag * Math.sqrt(random.nextDouble())));
        };
    at += 1 + random.nextInt(8);
    while (at < now
        && (register.containsKey(at)
            || (!f.equals("read") && register.floorEntry(at).getValue().lastSeen >= at))) {
      at = Math.max(at, register.floorEntry(at).getValue().lastSeen) + 1;
    }
    boolean newest = register.higherKey(at) == null;
    return at >= now || (shape.store() == Shape.Store.QUORUM && newest) ? now : at;
  }

  /** Starts a call that spans {@code now}, and ends the client's previous one before it. */
  private Call begin(Client client, int key, long now) {
    Call call = new Call();
    call.process = client.process;
    call.key = key;
    long gap = now - client.freeAt;
    long reach = Math.min(gap / 2, 100 * STEP);
    if (client.latest != null) {
      client.latest.completed = client.freeAt + (long) (reach * random.nextDouble());
    }
    call.invoked = now - (long) (reach * random.nextDouble());
    call.completed = now + 1;
    client.freeAt = now;
    client.latest = call;
    calls.add(call);
    return call;
  }

  private static NavigableMap<Long, Version> unwritten() {
    return new TreeMap<>(Map.of(0L, new Version()));
  }

  /** Has running clients play out an anomaly on registers of its own. */
  private void plant(long now) {
    if (shape.anomaly().equals("blank") || shape.anomaly().equals("stale")) {
      misread(now);
      return;
    }
    List<String> scripts =
        switch (shape.anomaly()) {
          case "none", "ancient" -> List.of();
          case "buffering" -> List.of("wx1 ry0", "wy1 rx0");
          case "back" -> List.of("wx1 wx2", "rx2 rx1");
          case "echo" -> List.of("wx1 wx2 wx1 wx3", "rx3 rx1");
          case "twice" -> List.of("wx1 wx2 wx1", "rx1");
          case "knot" -> List.of(Histories.KNOT.split(" \\| ", -1));
          default -> throw new IllegalArgumentException(shape.anomaly());
        };
    for (int i = 0; i < scripts.size(); i++) {
      long at = now;
      for (String word : scripts.get(i).split(" ", -1)) {
        at += 100;
        Call call =
            begin(clients[i], shape.keys() + shape.turn() * shape.ops() + word.charAt(1), at);
        call.f = word.charAt(0) == 'w' ? "write" : "read";
        call.value = word.charAt(2) == '0' ? null : (Long) (long) (word.charAt(2) - '0');
        call.effect = at;
      }
    }
  }

  void write(Appendable out) throws IOException {
    List<Event> events = new ArrayList<>();
    for (Call call : calls) {
      events.add(new Event(call, true));
      events.add(new Event(call, false));
    }
    events.sort(
        Comparator.comparingLong(e -> shape.layout().equals("timed") ? e.time() : e.call.process));
    Random lies = new Random(shape.seed());
    int index = 0;
    for (Event event : events) {
      Call call = event.call;
      out.append("{:index ").append(Integer.toString(index++));
      if (!shape.layout().equals("bare")) {
        out.append(", :time ").append(Long.toString(event.time()));
      }
      out.append(", :type :").append(event.invocation ? "invoke" : call.type);
      out.append(", :process ").append(Long.toString(call.process));
      out.append(", :f :").append(call.f).append(", :value [").append(call.key + " ");
      boolean blank = call.f.equals("read") && (event.invocation || !call.type.equals("ok"));
      String value = blank || call.value == null ? "nil" : call.value.toString();
      String expected = call.expected == null ? "nil" : call.expected.toString();
      out.append(call.f.equals("cas") ? "[" + expected + " " + value + "]" : value).append(']');
      if (!event.invocation && call.type.equals("ok") && !shape.clocks().equals("none")) {
        long at = shape.clocks().equals("honest") ? call.effect : lies.nextInt(1_000_000);
        out.append(", :lt [" + at + " " + at + "]");
      }
      boolean refused =
          !event.invocation && call.type.equals("fail") && shape.errors().equals("said");
      out.append(refused ? ", :error :mismatch}\n" : "}\n");
    }
  }
}
