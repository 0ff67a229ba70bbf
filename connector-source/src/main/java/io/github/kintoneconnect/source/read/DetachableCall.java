package io.github.kintoneconnect.source.read;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.kafka.connect.errors.ConnectException;

/**
 * A call that a step can leave running if it is slow, so that the app's records are read meanwhile.
 */
final class DetachableCall<T> {
  private static final Duration PATIENCE = Duration.ofMillis(100);

  /** Calls that are left running are outside their task's limit, so a worker has few of them. */
  private static final Semaphore LEFT_RUNNING = new Semaphore(4);

  private final CompletableFuture<T> answer;
  private boolean leftRunning;

  DetachableCall(Supplier<T> call, Executor executor) {
    this.answer = CompletableFuture.supplyAsync(call, executor);
  }

  /**
   * Waits a little for the answer, and throws what the call threw. Empty if it is still running.
   */
  Optional<T> await() {
    try {
      while (true) {
        try {
          return Optional.of(answer.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
        } catch (TimeoutException stillRunning) {
          if (leaveRunning()) {
            return Optional.empty();
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : new ConnectException("A call failed unexpectedly.", e);
    }
  }

  private boolean leaveRunning() {
    if (!leftRunning && LEFT_RUNNING.tryAcquire()) {
      leftRunning = true;
      var unused = answer.whenComplete((result, failure) -> LEFT_RUNNING.release());
    }
    return leftRunning;
  }
}
