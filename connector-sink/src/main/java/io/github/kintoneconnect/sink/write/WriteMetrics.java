package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import java.util.concurrent.atomic.AtomicLong;

/** The metrics of an app's write calls. */
public final class WriteMetrics {
  private final AtomicLong calls;
  private final AtomicLong records;
  private final AtomicLong rollbacks;
  private final AtomicLong lastBatch;
  private final AtomicLong largestBatch;
  private final AtomicLong commentsPosted;
  private final AtomicLong commentsRecognized;
  private final AtomicLong actions;
  private final AtomicLong statusesPassed;
  private final AtomicLong lookupsChecked;
  private final AtomicLong lookupsRefreshed;

  public WriteMetrics(AppMetrics metrics) {
    calls = metrics.number("batches-total", "Committed bulkRequests.");
    records =
        metrics.number(
            "batch-records-total", "Records in committed bulkRequests. Merged events share one.");
    rollbacks =
        metrics.number("rollbacks-total", "BulkRequests that Kintone refused because of a record.");
    lastBatch = metrics.number("batch-size-last", "Records in the last committed bulkRequest.");
    largestBatch =
        metrics.number("batch-size-max", "Records in the largest committed bulkRequest.");
    lookupsChecked =
        metrics.number(
            "lookup-records-checked-total", "Records whose lookup copies were compared.");
    lookupsRefreshed =
        metrics.number(
            "lookup-records-refreshed-total", "Records whose stale copies were refreshed.");
    commentsPosted = metrics.number("comments-posted-total", "Comments that were posted.");
    commentsRecognized =
        metrics.number(
            "comments-replayed-total", "Events skipped because their comment was already posted.");
    actions = metrics.number("status-actions-total", "Process actions that were taken.");
    statusesPassed =
        metrics.number(
            "statuses-passed-total", "Events whose record had already passed their status.");
    metrics.gauge(
        "batch-size-avg",
        "Records in a committed bulkRequest, on average.",
        () -> records.get() / Math.max(1, calls.get()));
  }

  public void committed(int size) {
    if (size > 0) {
      calls.incrementAndGet();
      records.addAndGet(size);
      lastBatch.set(size);
      largestBatch.accumulateAndGet(size, Math::max);
    }
  }

  public void lookupsChecked(int records) {
    lookupsChecked.addAndGet(records);
  }

  public void lookupsRefreshed(int records) {
    lookupsRefreshed.addAndGet(records);
  }

  public void commentPosted() {
    commentsPosted.incrementAndGet();
  }

  public void commentRecognized() {
    commentsRecognized.incrementAndGet();
  }

  public void actionsTaken(int count) {
    actions.addAndGet(count);
  }

  public void statusPassed() {
    statusesPassed.incrementAndGet();
  }

  public void rolledBack() {
    rollbacks.incrementAndGet();
  }
}
