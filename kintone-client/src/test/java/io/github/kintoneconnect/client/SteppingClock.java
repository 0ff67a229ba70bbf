package io.github.kintoneconnect.client;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** Moves on by a fixed step each time that it is read, or when told to. */
final class SteppingClock extends Clock {
  private final Duration step;
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");

  SteppingClock(Duration step) {
    this.step = step;
  }

  void advance(Duration duration) {
    now = now.plus(duration);
  }

  @Override
  public Instant instant() {
    advance(step);
    return now;
  }

  @Override
  public ZoneId getZone() {
    return ZoneOffset.UTC;
  }

  @Override
  public Clock withZone(ZoneId zone) {
    throw new UnsupportedOperationException();
  }
}
