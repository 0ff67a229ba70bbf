package io.github.kintoneconnect.common.throttle;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;

/** The waits of one outage: doubling up to a minute, each shortened at random by up to half. */
final class RetryBackoff {
  private static final Duration FIRST = Duration.ofMillis(500);
  private static final Duration LONGEST = Duration.ofMinutes(1);

  private final Instant began;
  private final RandomGenerator random;
  private Duration ceiling = FIRST;

  RetryBackoff(Instant began, RandomGenerator random) {
    this.began = began;
    this.random = random;
  }

  Duration lasted(Instant now) {
    return Duration.between(began, now);
  }

  /**
   * Maintenance lasts minutes or hours, and each try may count as a request. These waits leave time
   * to resume within a minute of its end.
   */
  Duration nextWaitForMaintenance() {
    return Duration.ofMillis(random.nextLong(40_000, 50_001));
  }

  Duration nextWait() {
    long half = ceiling.toMillis() / 2;
    ceiling = Collections.min(List.of(ceiling.multipliedBy(2), LONGEST));
    return Duration.ofMillis(half + random.nextLong(half + 1));
  }
}
