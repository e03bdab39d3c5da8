package seriatim.checker.syntax;

import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Carries the events of a long file to a second thread, so that parsing them and making sense of
 * them take a core each. The sink gets its events and warnings in the file's order, and its first
 * fault comes back to the reading thread. It is told of progress only on the reading thread.
 */
final class Conveyor implements Event.Sink {
  private static final int BATCHES = 4;

  /** A batch stays in the processor's cache, and still takes far longer than waking a thread. */
  static final int BATCH_EVENTS = 1024;

  /** A file of fewer events is not worth a thread. */
  static final int DIRECT_EVENTS = 8 * BATCH_EVENTS;

  private final Event.Sink sink;
  private final Event[][] batches = new Event[BATCHES][0];
  private final int[] sizes = new int[BATCHES];
  private final Semaphore loaded = new Semaphore(0);

  /** The reading thread always holds one batch besides these. */
  private final Semaphore empty = new Semaphore(BATCHES - 1);

  private int events;
  private boolean running;
  private int loading;
  private int size;
  private volatile @Nullable Throwable fault;

  Conveyor(Event.Sink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(Event event) {
    if (++events <= DIRECT_EVENTS) {
      sink.accept(event);
      return;
    }
    if (!running) {
      start(event.names);
    }
    batches[loading][size++].copy(event);
    if (size == BATCH_EVENTS) {
      send();
      sink.reached(event.line, events);
      rethrow();
    }
  }

  @Override
  public void warn(String warning) {
    drain();
    sink.warn(warning);
  }

  @Override
  public void spend(int bytes) {
    sink.spend(bytes);
  }

  @Override
  public void reached(int line, int eventsRead) {
    sink.reached(line, eventsRead);
  }

  /** Waits until the sink has had every event, and lets the second thread end. */
  void drain() {
    if (running) {
      if (size > 0) {
        send();
      }
      send(); // An empty batch is the sign to stop.
      empty.acquireUninterruptibly(BATCHES - 1);
      empty.release(BATCHES - 1);
      running = false;
    }
    rethrow();
  }

  private void start(FieldNames names) {
    for (int batch = 0; batch < BATCHES; batch++) {
      batches[batch] = new Event[BATCH_EVENTS];
      for (int at = 0; at < BATCH_EVENTS; at++) {
        batches[batch][at] = new Event(names);
      }
    }
    int first = loading;
    Thread thread = new Thread(() -> unload(first), "history-intake");
    thread.setDaemon(true);
    thread.start();
    running = true;
  }

  private void send() {
    sizes[loading] = size;
    loaded.release();
    empty.acquireUninterruptibly();
    loading = (loading + 1) % BATCHES;
    size = 0;
  }

  private void unload(int first) {
    for (int batch = first, count = 1; count > 0; batch = (batch + 1) % BATCHES) {
      loaded.acquireUninterruptibly();
      count = sizes[batch];
      if (fault == null) {
        deliver(batches[batch], count);
      }
      empty.release();
    }
  }

  private void deliver(Event[] events, int count) {
    Event.Sink taker = sink;
    try {
      for (int at = 0; at < count; at++) {
        taker.accept(events[at]);
      }
    } catch (RuntimeException | Error e) {
      fault = e;
    }
  }

  private void rethrow() {
    Throwable thrown = fault;
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    } else if (thrown instanceof Error error) {
      throw error;
    }
  }
}
