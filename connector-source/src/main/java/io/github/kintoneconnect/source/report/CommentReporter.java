package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.comments.CommentChange;
import io.github.kintoneconnect.source.comments.CommentProgress;
import io.github.kintoneconnect.source.comments.CommentReadPlanner;
import io.github.kintoneconnect.source.comments.CommentWalk;
import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The metrics and log lines of one app's comments. */
public final class CommentReporter {
  private static final Logger LOG = LoggerFactory.getLogger(CommentReporter.class);
  private static final Duration REMINDER = Duration.ofHours(6);

  private final long app;
  private final Clock clock;
  private final AtomicLong comments;
  private final AtomicLong deletions;
  private final AtomicLong requestsToday;
  private final AtomicLong waitingRecords;
  private final AtomicLong walkTime;
  private final AtomicLong lastWalkTime;
  private final AtomicLong walkRemaining;
  private final AtomicLong slowed;
  private final AtomicLong failures;
  private final AtomicLong off;
  private Instant nextFailureWarning = Instant.EPOCH;
  private Instant nextBudgetWarning = Instant.EPOCH;

  public CommentReporter(long app, Clock clock, AppMetrics metrics) {
    this.app = app;
    this.clock = clock;
    this.comments = metrics.number("comments-total", "Comments that were sent.");
    this.deletions =
        metrics.number("comments-deleted-total", "Deletions of comments that were sent.");
    this.requestsToday =
        metrics.number("comments-requests-today", "Requests for comments in this UTC day.");
    this.waitingRecords =
        metrics.number(
            "comments-records-waiting",
            "Changed or signalled records whose comments are not read yet.");
    this.walkTime = metrics.number("comments-walk-ms", "How long a full walk takes at its pace.");
    this.lastWalkTime =
        metrics.number("comments-last-walk-ms", "How long the last full walk took, or -1.");
    this.walkRemaining =
        metrics.number(
            "comments-walk-records-remaining", "Records that this walk has yet to read.");
    this.slowed = metrics.number("comments-slowed", "1 while comments wait for the budget.");
    this.failures = metrics.number("comments-failures-total", "Reads of comments that failed.");
    this.off = metrics.number("comments-off", "1 while comments are turned off in the app.");
    lastWalkTime.set(-1);
  }

  public void progress(CommentReadPlanner planner, CommentProgress progress, IdSet records) {
    CommentWalk walk = planner.walk();
    requestsToday.set(progress.requests());
    waitingRecords.set(planner.waitingRecords());
    walkTime.set(walk.expectedTime(records).toMillis());
    lastWalkTime.set(walk.lastWalkTime().map(Duration::toMillis).orElse(-1L));
    walkRemaining.set(walk.remaining(records));
  }

  public void starting(String topic, CommentProgress progress, int known) {
    LOG.info(
        "The comments of app {} go to {}, which has {} of them. The {} goes on after record {}.",
        app,
        topic,
        known,
        progress.firstWalkDone() ? "walk" : "first walk",
        progress.afterId());
  }

  public void walkEnded(boolean wasFirst, int known, Duration nextWalk) {
    String line =
        "A walk over the records of app {} has ended, with {} comments. The next takes about {} s.";
    if (wasFirst) {
      LOG.info(line, app, known, nextWalk.toSeconds());
    } else {
      LOG.debug(line, app, known, nextWalk.toSeconds());
    }
  }

  public void sent(CommentChange change) {
    (change.comment() == null ? deletions : comments).incrementAndGet();
    LOG.debug(
        "Comment {} of record {} of app {} is sent{}.",
        change.commentId(),
        change.record(),
        app,
        change.comment() == null ? " as deleted" : "");
  }

  /** Takes whether a request that is due has to wait for the budget. */
  public void slowed(boolean waits) {
    slowed.set(waits ? 1 : 0);
    Instant now = clock.instant();
    if (waits && !now.isBefore(nextBudgetWarning)) {
      nextBudgetWarning = now.plus(Duration.ofDays(1));
      LOG.warn(
          "The comments of app {} wait for the request budget, in which records come first. Nothing is lost. To read them sooner, raise kintone.daily.request.budget, comments.budget.share or poll.interval.ms.",
          app);
    }
  }

  public void answered() {
    nextFailureWarning = Instant.EPOCH;
    if (off.getAndSet(0) == 1) {
      LOG.info("Comments are turned on again in app {}.", app);
    }
  }

  public void turnedOff() {
    if (off.getAndSet(1) == 0) {
      LOG.warn(
          "Comments are turned off in app {}, so none are read, and the topic keeps those that it has. Records go on. Turn comments on in the app's advanced settings, or set kintone.app.{}.comments.enabled=false.",
          app,
          app);
    }
  }

  public void recordUnreadable(long record, String problem) {
    LOG.debug("The comments of record {} of app {} stay as they are. {}", record, app, problem);
  }

  public void failed(String problem) {
    failures.incrementAndGet();
    Instant now = clock.instant();
    if (!now.isBefore(nextFailureWarning)) {
      nextFailureWarning = now.plus(REMINDER);
      LOG.warn("Retrying the comments of app {} with backoff. Records go on. {}", app, problem);
    }
  }

  public void gaveUp(long record, String problem) {
    LOG.warn(
        "The comments of record {} of app {} are left to the next walk. {}", record, app, problem);
  }
}
