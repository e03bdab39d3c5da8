package seriatim.harness.cluster;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import seriatim.harness.api.Client;
import seriatim.harness.api.Completion;
import seriatim.harness.api.UsageException;
import seriatim.harness.util.Parallel;
import seriatim.harness.util.Quotes;

/**
 * The first start of a user's own programs: before any fault, it writes and reads through each
 * node. A mistake is a {@link UsageException} that names the cause and the cure.
 *
 * <p>What could be an anomaly is left for the run to judge. So each node gets a register of its
 * own, and a value that does not show, or a compare-and-set that does not work, is a mistake only
 * if that is so on every node.
 */
final class ContractTrial {
  private static final Duration CATCH_UP = Duration.ofSeconds(5);
  private static final int ATTEMPTS_MIN = 2;
  private static final int POLL_MS = 100;
  private static final String NEVER_WRITTEN = "999999999";

  private final ForeignDb db;
  private final List<Host> hosts;
  private final Supplier<Client> sessions;
  private final Duration startTimeout;
  private final AtomicReference<@Nullable UsageException> firstMistake = new AtomicReference<>();

  ContractTrial(ForeignDb db, List<Host> hosts, Supplier<Client> sessions, Duration startTimeout) {
    this.db = db;
    this.hosts = hosts;
    this.sessions = sessions;
    this.startTimeout = startTimeout;
  }

  /** Takes nodes that are set up, and leaves them running. */
  void run(boolean withCas) throws IOException {
    Parallel.each(hosts, host -> host.start(db.command(host)));
    List<Visit> visits = hosts.stream().map(Visit::new).toList();
    try {
      requireOfOne(visits, Visit::writeAndRead);
      if (withCas) {
        requireOfOne(visits, Visit::swap);
      }
      requireRunning();
    } finally {
      visits.forEach(visit -> visit.probe.close());
    }
  }

  /**
   * The stage says what fell short on its node, if anything did. A mistake ends it on all nodes.
   */
  private void requireOfOne(List<Visit> visits, Parallel.Task<Visit, Optional<String>> stage)
      throws IOException {
    List<Optional<String>> shortfalls =
        Parallel.map(
            visits,
            visit -> {
              try {
                return stage.apply(visit);
              } catch (UsageException e) {
                firstMistake.compareAndSet(null, e);
                return Optional.empty();
              }
            });
    rethrowMistake();
    if (shortfalls.stream().allMatch(Optional::isPresent)) {
      throw new UsageException(shortfalls.get(0).orElseThrow());
    }
  }

  private void rethrowMistake() {
    UsageException mistake = firstMistake.get();
    if (mistake != null) {
      throw mistake;
    }
  }

  private void requireRunning() throws IOException {
    for (Host host : hosts) {
      OptionalInt exit = host.ownExit();
      if (exit.isPresent()) {
        String meaning =
            switch (exit.getAsInt()) {
              case 0 -> " Its command must stay in the foreground for as long as the node runs.";
              case 126 -> " A command is not executable: chmod +x it.";
              case 127 ->
                  " A command was not found: install it on the node's machine, or correct its name.";
              default -> "";
            };
        throw new UsageException(
            (host.id()
                        + " exited with status "
                        + exit.getAsInt()
                        + " before any fault."
                        + meaning
                        + " "
                        + db.advice(ForeignDb.Symptom.EXIT))
                    .strip()
                + log(host));
      }
    }
  }

  private static String log(Host host) throws IOException {
    return Quotes.tail("The log of " + host.id(), host.logTail());
  }

  /** The trial through one node. */
  private final class Visit {
    final ServiceProbe probe = new ServiceProbe(sessions, db.promises());
    private final Host host;
    private final String node;
    private final String writer;
    private final String key;
    private final Set<String> written = new LinkedHashSet<>();

    Visit(Host host) {
      this.host = host;
      this.node = host.id();
      this.writer = db.promises().singleWriter().orElse(node);
      this.key = ServiceProbe.REGISTER + "-" + (hosts.indexOf(host) + 1);
    }

    Optional<String> writeAndRead() throws IOException, InterruptedException {
      readUnwritten();
      Completion write =
          retry(startTimeout, client -> client.write(writer, key, nextValue()), Completion::isOk);
      if (!write.isOk()) {
        throw new UsageException(
            unserved(
                writer + " answers reads, but took no write", write, ForeignDb.Symptom.NO_WRITE));
      }
      String value =
          retry(CATCH_UP, client -> client.read(node, key), read -> read.value() != null).value();
      readUnwritten();
      if (value != null && written.contains(value)) {
        return Optional.empty();
      }
      String wrong =
          "%s was given the value \"%s\", but read it back as %s. %s"
              .formatted(
                  node,
                  String.join("\" or \"", written),
                  shown(value),
                  db.advice(ForeignDb.Symptom.WRONG_VALUE));
      if (value != null) {
        throw new UsageException(wrong);
      }
      return Optional.of(wrong);
    }

    Optional<String> swap() throws IOException, InterruptedException {
      Completion right = retry(CATCH_UP, this::readAndSwap, Completion::isOk);
      if (!right.isOk()) {
        return Optional.of(badCas("from the value just read", right));
      }
      Predicate<Completion> answered = end -> end.isOk() || Completion.MISMATCH.equals(end.error());
      Completion wrong = retry(CATCH_UP, client -> cas(client, NEVER_WRITTEN), answered);
      return answered.test(wrong)
          ? Optional.empty()
          : Optional.of(badCas("from a wrong value", wrong));
    }

    private Completion readAndSwap(Client client) {
      Completion read = client.read(writer, key);
      String value = read.value();
      return !read.isOk() ? read : cas(client, value == null ? NEVER_WRITTEN : value);
    }

    private Completion cas(Client client, String expected) {
      return ((Client.WithCas) client).cas(writer, key, expected, nextValue());
    }

    private String badCas(String which, Completion end) {
      return "a compare-and-set %s ended on %s with \"%s\". %s"
          .formatted(which, writer, end.error(), db.advice(ForeignDb.Symptom.NO_CAS));
    }

    private void readUnwritten() throws IOException, InterruptedException {
      Completion read =
          retry(startTimeout, client -> client.read(node, ServiceProbe.REGISTER), Completion::isOk);
      if (!read.isOk()) {
        throw new UsageException(
            unserved(node + " answered no read", read, ForeignDb.Symptom.NO_READ));
      }
      if (read.value() != null) {
        throw new UsageException(
            "%s read a register that was never written as %s, and not as null. %s"
                .formatted(node, shown(read.value()), db.advice(ForeignDb.Symptom.WRONG_VALUE)));
      }
    }

    private String unserved(String what, Completion last, ForeignDb.Symptom symptom)
        throws IOException {
      return "%s within %s s (%s). If it is only slow, raise --start-timeout or --op-timeout. %s%s"
          .formatted(
              what,
              BigDecimal.valueOf(startTimeout.toMillis(), 3).stripTrailingZeros().toPlainString(),
              last.error(),
              db.advice(symptom),
              log(host));
    }

    private String nextValue() {
      String value = ServiceProbe.nextValue();
      written.add(value);
      return value;
    }

    /** Returns the first good completion, or the last before the time was up. */
    private Completion retry(
        Duration limit, Function<Client, Completion> operation, Predicate<Completion> good)
        throws IOException, InterruptedException {
      long deadline = System.nanoTime() + limit.toNanos();
      for (int attempts = 1; ; attempts++) {
        rethrowMistake();
        requireRunning();
        Completion completion = probe.call(operation);
        requireRunning();
        if (good.test(completion) || (System.nanoTime() > deadline && attempts >= ATTEMPTS_MIN)) {
          return completion;
        }
        Thread.sleep(POLL_MS);
      }
    }
  }

  private static String shown(@Nullable String value) {
    return value == null ? "null" : '"' + Quotes.brief(value) + '"';
  }
}
