package io.github.kintoneconnect.common.throttle;

/**
 * What requests are for, which decides how far they may run ahead of an even spread over the day.
 */
public enum RequestPurpose {
  /** Comments, which stop before they could slow a poll or a signal. */
  COMMENTS(0.9),
  /** What webhooks and commands ask for. It stops before it could slow a poll. */
  SIGNAL(0.8),
  /** Polls, and writes that a longer wait would make fuller. */
  ROUTINE(0.75),
  /** Full pages and full batches, which no wait makes cheaper. */
  BACKLOG(0.25);

  private final double reserve;

  RequestPurpose(double reserve) {
    this.reserve = reserve;
  }

  /** The part of the rest of the day's even share that must remain for this work to go unslowed. */
  double reserve() {
    return reserve;
  }
}
