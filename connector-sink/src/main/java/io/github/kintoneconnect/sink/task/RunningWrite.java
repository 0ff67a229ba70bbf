package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import org.apache.kafka.connect.errors.ConnectException;

/** One {@link BatchWriter#writeNext} that runs beside the task's thread. */
final class RunningWrite {
  private static final long SHORTEST_CHECK_MILLIS = 10;
  private static final long LONGEST_CHECK_MILLIS = 200;

  private final RouteQueue queue;
  private final Instant began;
  private final FutureTask<List<EventOutcome>> outcomes;

  RunningWrite(RouteQueue queue, Lock appLock, Instant began) {
    this.queue = queue;
    this.began = began;
    this.outcomes =
        new FutureTask<>(
            () -> {
              appLock.lockInterruptibly();
              try {
                return queue.writer().writeNext();
              } finally {
                appLock.unlock();
              }
            });
  }

  /** Starts the write, and says when to check on it. */
  Duration start(Executor executor) {
    executor.execute(outcomes);
    return isDone() ? Duration.ZERO : Duration.ofMillis(SHORTEST_CHECK_MILLIS);
  }

  RouteQueue queue() {
    return queue;
  }

  boolean isDone() {
    return outcomes.isDone();
  }

  /**
   * Connect cannot be woken, so the task checks, often enough to lose only 0.5% of a long write.
   */
  Duration untilNextCheck(Instant now) {
    long millis = Duration.between(began, now).toMillis() / 200;
    return Duration.ofMillis(
        Math.min(Math.max(millis, SHORTEST_CHECK_MILLIS), LONGEST_CHECK_MILLIS));
  }

  void await(long deadlineNanos) {
    try {
      outcomes.get(Math.max(0, deadlineNanos - System.nanoTime()), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException seenWhenOutcomesAreRead) {
      // The write stays the running one, and its events stay uncommitted.
    }
  }

  /** The result of a write that is done, or the exception with which it ended. */
  List<EventOutcome> outcomes() {
    try {
      return outcomes.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("The task was interrupted.", e);
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw cause instanceof ConnectException failure
          ? failure
          : new ConnectException(String.valueOf(cause.getMessage()), cause);
    }
  }
}
