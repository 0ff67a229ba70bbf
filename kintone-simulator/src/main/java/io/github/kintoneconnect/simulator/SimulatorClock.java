package io.github.kintoneconnect.simulator;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicLong;

/** The simulator's time. Hand it to the code under test to move both together. */
public final class SimulatorClock extends Clock {
  private final Clock base;
  private final AtomicLong offsetNanos;

  private SimulatorClock(Clock base, AtomicLong offsetNanos) {
    this.base = base;
    this.offsetNanos = offsetNanos;
  }

  /** A clock that stands still until it is moved. */
  public static SimulatorClock manual(Instant start) {
    return new SimulatorClock(Clock.fixed(start, ZoneOffset.UTC), new AtomicLong());
  }

  /** A clock that follows real time, ahead or behind by however far it has been moved. */
  public static SimulatorClock realTime() {
    return new SimulatorClock(Clock.systemUTC(), new AtomicLong());
  }

  public void advance(Duration duration) {
    offsetNanos.addAndGet(duration.toNanos());
  }

  public void set(Instant now) {
    offsetNanos.set(Duration.between(base.instant(), now).toNanos());
  }

  @Override
  public Instant instant() {
    return base.instant().plusNanos(offsetNanos.get());
  }

  @Override
  public ZoneId getZone() {
    return base.getZone();
  }

  @Override
  public Clock withZone(ZoneId zone) {
    return new SimulatorClock(base.withZone(zone), offsetNanos);
  }
}
