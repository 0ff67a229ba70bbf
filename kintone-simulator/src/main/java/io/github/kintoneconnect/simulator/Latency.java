package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** What becomes of a call's simulated server time. It is counted in {@link Usage} in any case. */
public final class Latency {
  private final double scale;
  private final boolean slept;

  private Latency(double scale, boolean slept) {
    if (!Double.isFinite(scale) || scale < 0) {
      throw new IllegalArgumentException("The latency scale must be 0 or more, not " + scale);
    }
    this.scale = scale;
    this.slept = slept;
  }

  public static Latency none() {
    return new Latency(0, false);
  }

  /** Responses really wait for the server time, multiplied by the scale. */
  public static Latency slept(double scale) {
    return new Latency(scale, true);
  }

  /** Responses come at once, and the clock advances by the server time, multiplied by the scale. */
  public static Latency chargedToClock(double scale) {
    return new Latency(scale, false);
  }

  void apply(Duration serverTime, long startNanos, SimulatorClock clock) {
    long nanos = (long) (serverTime.toNanos() * scale);
    if (slept) {
      sleep(nanos - (System.nanoTime() - startNanos));
    } else {
      clock.advance(Duration.ofNanos(nanos));
    }
  }

  static void sleep(long nanos) {
    try {
      TimeUnit.NANOSECONDS.sleep(nanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
