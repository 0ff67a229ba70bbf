package io.github.kintoneconnect.source;

import java.time.Instant;
import java.time.InstantSource;

/**
 * The time at its creation plus the time since, so that setting the worker's clock neither stalls a
 * poll nor skews a measured call.
 */
final class MonotonicClock implements InstantSource {
  private final Instant start = Instant.now();
  private final long startNanos = System.nanoTime();

  @Override
  public Instant instant() {
    return start.plusNanos(System.nanoTime() - startNanos);
  }
}
