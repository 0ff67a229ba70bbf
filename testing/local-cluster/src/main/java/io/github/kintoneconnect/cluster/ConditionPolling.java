package io.github.kintoneconnect.cluster;

import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Polls for a condition. */
final class ConditionPolling {
  /** Long, so that a loaded machine does not reach it while the condition can still be met. */
  static final Duration LIMIT = Duration.ofMinutes(2);

  private static final long PAUSE_MILLIS = 100;

  private ConditionPolling() {}

  static <T> T forValue(Supplier<Optional<T>> attempt, Supplier<String> awaited) {
    long start = System.nanoTime();
    while (true) {
      Optional<T> value = attempt.get();
      if (value.isPresent()) {
        return value.get();
      }
      failIfOverdue(start, awaited);
      pause();
    }
  }

  static void failIfOverdue(long startNanos, Supplier<String> awaited) {
    if (System.nanoTime() - startNanos > LIMIT.toNanos()) {
      throw new ClusterException(
          "Timed out after " + LIMIT.toSeconds() + " s waiting for " + awaited.get());
    }
  }

  /** The gap between two looks at a condition. */
  static void pause() {
    try {
      Thread.sleep(PAUSE_MILLIS);
    } catch (InterruptedException e) {
      throw ClusterException.interrupted(e);
    }
  }

  static void until(BooleanSupplier condition, Supplier<String> awaited) {
    forValue(() -> condition.getAsBoolean() ? Optional.of(true) : Optional.empty(), awaited);
  }
}
