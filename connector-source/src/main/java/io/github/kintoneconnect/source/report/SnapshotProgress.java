package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The metrics and log lines of one app's snapshots. */
final class SnapshotProgress {
  private static final Logger LOG = LoggerFactory.getLogger(SnapshotProgress.class);
  private static final Duration LOG_EVERY = Duration.ofSeconds(30);

  private final long app;
  private final AtomicLong running;
  private final AtomicLong read;
  private final AtomicLong remaining;
  private final AtomicLong pagesAhead;
  private final AtomicLong extraRequests;
  private Instant began = Instant.EPOCH;
  private Instant logged = Instant.EPOCH;

  SnapshotProgress(long app, AppMetrics metrics) {
    this.app = app;
    this.running = metrics.number("snapshot-running", "1 during a snapshot.");
    this.read =
        metrics.number(
            "snapshot-records-read", "Records that this task has read of the latest snapshot.");
    this.remaining =
        metrics.number(
            "snapshot-records-remaining", "Records that the snapshot has still to read.");
    this.pagesAhead =
        metrics.number(
            "snapshot-pages-ahead",
            "Pages of the snapshot that are being read or wait their turn.");
    this.extraRequests =
        metrics.number(
            "snapshot-extra-requests-total",
            "Requests that reading one page at a time would not have made.");
  }

  long remaining() {
    return remaining.get();
  }

  void pagesAhead(int pages) {
    pagesAhead.set(pages);
  }

  void extraRequests(long requests) {
    extraRequests.addAndGet(requests);
  }

  boolean isRunning() {
    return running.get() == 1;
  }

  /** Notes a page, of which the first is counted. */
  void page(ScanPage page, boolean last, Instant sent, Instant now) {
    if (!isRunning()) {
      running.set(1);
      read.set(0);
      remaining.set(page.total());
      began = sent;
      logged = now;
      LOG.info("The snapshot of app {} has {} records to read.", app, page.total());
    }
    long done = read.addAndGet(page.versions().size());
    long left = last ? 0 : Math.max(0, remaining.get() - page.versions().size());
    remaining.set(left);
    Duration elapsed = Duration.between(began, now);
    if (last) {
      running.set(0);
      LOG.info("The snapshot of app {} read {} records in {} s.", app, done, elapsed.toSeconds());
    } else if (!now.isBefore(logged.plus(LOG_EVERY))) {
      logged = now;
      LOG.info(
          "The snapshot of app {} has read {} of {} records, with about {} s to go.",
          app,
          done,
          done + left,
          elapsed.multipliedBy(left).dividedBy(done).toSeconds());
    }
  }
}
