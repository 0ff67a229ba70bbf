package io.github.kintoneconnect.source.report;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Lets a warning about a lasting state through once an hour. */
final class HourlyReminder {
  private static final Duration INTERVAL = Duration.ofHours(1);

  private final Clock clock;
  private Instant next = Instant.MIN;

  HourlyReminder(Clock clock) {
    this.clock = clock;
  }

  /** Whether to warn now, which starts the next hour. */
  boolean takeTurn() {
    Instant now = clock.instant();
    if (now.isBefore(next)) {
      return false;
    }
    next = now.plus(INTERVAL);
    return true;
  }

  void reset() {
    next = Instant.MIN;
  }
}
