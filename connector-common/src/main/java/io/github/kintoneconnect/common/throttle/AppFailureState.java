package io.github.kintoneconnect.common.throttle;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether an app is stopped by a fault in its set-up under {@code app.failure.mode=isolate}, and
 * when it is tried again.
 */
public final class AppFailureState {
  public static final Duration RETRY_INTERVAL = Duration.ofMinutes(3);

  private static final Logger LOG = LoggerFactory.getLogger(AppFailureState.class);

  private final long app;
  private final Clock clock;
  private volatile @Nullable Failure failure;

  private record Failure(RuntimeException cause, Instant since, Instant nextTry) {}

  public AppFailureState(long app, Clock clock, AppMetrics metrics) {
    this.app = app;
    this.clock = clock;
    metrics.gauge(
        "app-failed",
        "1 while the app waits for its set-up to be mended.",
        () -> isFailed() ? 1 : 0);
  }

  /** Stops the app until its next try. */
  public void failed(RuntimeException cause) {
    Instant now = clock.instant();
    Failure earlier = failure;
    Instant since = earlier == null ? now : earlier.since();
    failure = new Failure(cause, since, now.plus(RETRY_INTERVAL));
    LOG.error(
        "App {} has failed, since {}. It is tried again in {} minutes, and the task's other apps go on. Nothing is lost. {}",
        app,
        since,
        RETRY_INTERVAL.toMinutes(),
        cause.getMessage());
  }

  /** Ends the failure, if there is one. */
  public void recovered() {
    Failure ended = failure;
    if (ended != null) {
      failure = null;
      LOG.info(
          "App {} works again after {} s.",
          app,
          Duration.between(ended.since(), clock.instant()).toSeconds());
    }
  }

  public boolean isFailed() {
    return failure != null;
  }

  /** Why the app last failed, if it has not recovered. */
  public Optional<RuntimeException> cause() {
    return Optional.ofNullable(failure).map(Failure::cause);
  }

  /** How long the app must still wait, which is zero if it has not failed. */
  public Duration waitBeforeNextTry() {
    Failure current = failure;
    Instant now = clock.instant();
    return current == null || !now.isBefore(current.nextTry())
        ? Duration.ZERO
        : Duration.between(now, current.nextTry());
  }
}
