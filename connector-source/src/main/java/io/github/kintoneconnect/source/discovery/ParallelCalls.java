package io.github.kintoneconnect.source.discovery;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.apache.kafka.connect.errors.ConnectException;

/** Makes the same calls to many apps, a few at a time. */
public final class ParallelCalls {
  private static final int THREADS = 4;

  private ParallelCalls() {}

  /** The results in the order of the apps. The first failure is thrown, and cancels the rest. */
  public static <A, R> List<R> map(List<A> apps, Function<A, R> calls) {
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      List<Future<R>> started =
          apps.stream().map(app -> threads.submit(() -> calls.apply(app))).toList();
      List<R> results = new ArrayList<>();
      for (Future<R> result : started) {
        results.add(result.get());
      }
      return results;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("The calls to the apps were interrupted.", e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : new ConnectException("A call to an app failed unexpectedly.", e);
    } finally {
      threads.shutdownNow();
    }
  }
}
