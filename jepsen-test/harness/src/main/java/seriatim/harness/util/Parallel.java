package seriatim.harness.util;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Runs one task for each of a few items at once. */
public final class Parallel {
  /** The work for one item. */
  public interface Task<T, R> {
    R apply(T item) throws IOException, InterruptedException;
  }

  /** The work for one item, with no result. */
  public interface Action<T> {
    void apply(T item) throws IOException, InterruptedException;
  }

  private Parallel() {}

  /** Makes threads that do not keep the JVM alive. */
  public static java.util.concurrent.ThreadFactory daemons(String name) {
    return new io.netty.util.concurrent.DefaultThreadFactory(name, true);
  }

  /** As {@link #map}, with no results. */
  public static <T> void each(List<T> items, Action<T> action) throws IOException {
    map(
        items,
        item -> {
          action.apply(item);
          return item;
        });
  }

  /**
   * Waits for every task, then throws the first failure or returns the results in order. If the
   * caller is interrupted, so are the tasks, and this throws {@link InterruptedIOException}.
   */
  public static <T, R> List<R> map(List<T> items, Task<T, R> task) throws IOException {
    ExecutorService pool = Executors.newCachedThreadPool(daemons("parallel"));
    try {
      List<Callable<R>> calls = new ArrayList<>();
      items.forEach(item -> calls.add(() -> task.apply(item)));
      List<R> results = new ArrayList<>();
      for (Future<R> future : pool.invokeAll(calls)) {
        results.add(future.get());
      }
      return results;
    } catch (InterruptedException e) {
      throw new InterruptedIOException("interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(e.getCause());
    } finally {
      pool.shutdownNow();
      awaitEnd(pool);
    }
  }

  /** Lets interrupted tasks stop, so that none is still at work when the clean-up begins. */
  private static void awaitEnd(ExecutorService pool) {
    try {
      pool.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
