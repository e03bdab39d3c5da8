package seriatim.node.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import seriatim.node.protocol.Algorithm;
import seriatim.node.protocol.Cluster;
import seriatim.node.protocol.Key;
import seriatim.node.protocol.Message;
import seriatim.node.protocol.Outcome;
import seriatim.node.protocol.Parts;
import seriatim.node.protocol.Request;
import seriatim.node.protocol.Settings;
import seriatim.node.protocol.Version;
import seriatim.node.storage.Commit;
import seriatim.node.storage.Identity;
import seriatim.node.storage.MemoryDisk;
import seriatim.node.storage.Store;
import seriatim.node.storage.StoreSettings;

/**
 * Engines whose messages, syncs and time move only when a test says so. It keeps a transcript of
 * the messages delivered between nodes and of the outcomes. Nodes are numbered from 1.
 */
final class Stage {
  record Letter(int from, int to, Message message) {}

  final List<Letter> inFlight = new ArrayList<>();
  private final List<Member> members = new ArrayList<>();
  private final StringBuilder transcript = new StringBuilder();
  private final Settings settings;
  private final StoreSettings storeSettings;
  private final Parts parts;
  private long nowMs;

  Stage(Algorithm algorithm, int size) {
    this(algorithm, size, new Settings(2000, 250, false), new Parts());
  }

  Stage(Algorithm algorithm, int size, Settings settings, Parts parts) {
    this.settings = settings;
    this.parts = parts;
    this.storeSettings = new StoreSettings(Long.MAX_VALUE, 100, 500, 1, 40, Long.MAX_VALUE, 512);
    List<String> ids = IntStream.rangeClosed(1, size).mapToObj(i -> "n" + i).toList();
    for (int i = 0; i < size; i++) {
      members.add(new Member(new Identity(new Cluster("c", algorithm, ids), i, 1000 + i)));
    }
  }

  Member n(int number) {
    return members.get(number - 1);
  }

  /** Delivers all that is in flight from one node to another, and returns it. */
  List<Letter> deliver(int from, int to) {
    List<Letter> due = inFlight.stream().filter(l -> l.from == from && l.to == to).toList();
    inFlight.removeAll(due);
    due.forEach(this::deliver);
    return due;
  }

  void deliver(Letter letter) {
    transcript.append("n%d>n%d %s\n".formatted(letter.from, letter.to, show(letter.message)));
    n(letter.to).input(engine -> engine.receive(letter.from - 1, letter.message));
  }

  /** Lets these nodes talk until they are done. All other messages are lost. */
  void talk(Integer... numbers) {
    List<Integer> group = List.of(numbers);
    for (int letters = 0; !inFlight.isEmpty(); letters++) {
      assertThat(letters).as("letters in one talk").isLessThan(20_000);
      Letter letter = inFlight.remove(0);
      if (group.contains(letter.from) && group.contains(letter.to)) {
        deliver(letter);
      }
    }
  }

  void pass(long ms) {
    nowMs += ms;
    members.forEach(member -> member.input(engine -> engine.tick(nowMs)));
  }

  /** Returns the transcript since the last call. */
  String take() {
    String text = transcript.toString();
    transcript.setLength(0);
    return text;
  }

  void expect(String lines) {
    assertThat(take()).isEqualTo(lines);
  }

  /** Lets these nodes talk, and time pass, until resends have had their turn. */
  void settle(Integer... numbers) {
    for (int i = 0; i < 12; i++) {
      talk(numbers);
      pass(250);
    }
    talk(numbers);
  }

  /** Returns the outcomes since the last call, without their logical times. */
  List<String> outcomes() {
    return take()
        .lines()
        .filter(line -> line.charAt(2) == ' ')
        .map(line -> line.replaceAll(" \\[.*", ""))
        .toList();
  }

  private static String show(Message message) {
    if (message instanceof Message.Envelope envelope) {
      return show(envelope.content());
    }
    String head = " lt=" + message.time() + " rid=" + message.rid();
    if (message instanceof Message.Query query) {
      return "query" + head + " " + query.key();
    } else if (message instanceof Message.Response response) {
      return "response" + head + " " + show(response.version());
    } else if (message instanceof Message.Update update) {
      return "update" + head + " " + update.key() + "=" + show(update.version());
    }
    String kind = message.getClass().getSimpleName().replaceAll("\\B(?=[A-Z])", "-");
    return kind.toLowerCase(Locale.ROOT) + head;
  }

  private static String show(Version version) {
    return version.value() == null
        ? "nil"
        : "%s(%d,n%d)".formatted(text(version.value()), version.time(), version.writer() + 1);
  }

  static String text(byte[] value) {
    return value == null ? "nil" : new String(value, UTF_8);
  }

  final class Member {
    MemoryDisk disk = new MemoryDisk();
    Store store;
    Engine engine;
    private final int number;
    private Commit commit;
    private boolean stalled;

    Member(Identity identity) {
      number = identity.self() + 1;
      try {
        Store.create(disk, identity);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      powerCycle();
    }

    /** Restarts on a folder made by {@code init --replace}, and returns the one before. */
    MemoryDisk replace(long epoch) {
      MemoryDisk lost = disk;
      disk = new MemoryDisk();
      try {
        Store.createReplacement(disk, new Identity(store.identity().cluster(), number - 1, epoch));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      powerCycle();
      return lost;
    }

    boolean votes() {
      return engine.abstention() == null;
    }

    void write(String key, String value, long token) {
      submit("write " + key + "=" + value, new Request(Key.of(key), value.getBytes(UTF_8), token));
    }

    void read(String key, long token) {
      submit("read " + key, new Request(Key.of(key), null, token));
    }

    private void submit(String what, Request request) {
      submit(
          request,
          outcome -> {
            String found = request.isWrite() ? "ok" : text(outcome.value());
            String result =
                outcome.isOk()
                    ? found + " [" + outcome.began() + "," + outcome.ended() + "]"
                    : outcome.status() + " " + outcome.reason();
            transcript.append("n%d %s: %s\n".formatted(number, what, result));
          });
    }

    void submit(Request request, Consumer<Outcome> client) {
      input(e -> e.submit(request, nowMs, client));
    }

    /** Holds commits back from now on. Otherwise they finish at once. */
    void stallDisk() {
      stalled = true;
    }

    void freeDisk() {
      stalled = false;
      sync();
    }

    /** Finishes the commit in progress, if there is one. */
    void sync() {
      Commit due = commit;
      commit = null;
      if (due != null) {
        try {
          due.write();
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
        input(e -> e.committed(due));
      }
    }

    void powerCycle() {
      disk.cutPower();
      commit = null;
      try {
        store = Store.open(disk, storeSettings);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      engine =
          new Engine(
              store,
              settings,
              parts,
              (to, message) -> inFlight.add(new Letter(number, to + 1, message)),
              next -> commit = next);
      input(started -> started.tick(nowMs));
    }

    void input(Consumer<Engine> input) {
      input.accept(engine);
      engine.flush();
      if (!stalled) {
        sync();
      }
    }
  }
}
