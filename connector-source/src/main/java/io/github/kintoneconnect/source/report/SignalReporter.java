package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.plan.RecordHints;
import io.github.kintoneconnect.source.scan.SignalProgress;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports what an app does about its signals. */
public final class SignalReporter {
  private static final Logger LOG = LoggerFactory.getLogger(SignalReporter.class);

  private final long app;
  private final HourlyReminder slowedWarning;
  private final AtomicLong slowed;
  private final AtomicLong snapshots;
  private final AtomicLong remaining;
  private final AtomicLong failedCommands;

  public SignalReporter(long app, Clock clock, AppMetrics metrics) {
    this.app = app;
    this.slowedWarning = new HourlyReminder(clock);
    this.slowed = metrics.number("signals-slowed", "1 while signals wait for the budget.");
    this.snapshots = metrics.number("snapshot-commands", "Snapshot commands that run or wait.");
    this.remaining =
        metrics.number(
            "snapshot-command-records-remaining", "Records that the first has still to read.");
    this.failedCommands =
        metrics.number("commands-failed-total", "Commands that did not fit the app.");
  }

  public void progress(SignalProgress progress) {
    snapshots.set(progress.snapshots().size());
  }

  public void slowed(boolean waiting) {
    slowed.set(waiting ? 1 : 0);
    if (waiting && slowedWarning.takeTurn()) {
      LOG.warn(
          "Signals for app {} are waiting, because the rest of the request budget is kept for its polls. Nothing is lost. Raise kintone.daily.request.budget or poll.interval.ms to leave them more.",
          app);
    }
  }

  public void looking(RecordHints hints) {
    LOG.debug(
        "Looking at app {} for signals: {} records may be saved and {} deleted.",
        app,
        hints.saved().size(),
        hints.deleted().size());
  }

  public void verified(List<Long> asked, long missing) {
    LOG.debug("Of the records {} of app {}, {} are missing.", asked, app, missing);
  }

  public void snapshotBegan(long afterId, long records) {
    LOG.info(
        "A snapshot command for app {} has {} records to read after record {}.",
        app,
        records,
        afterId);
  }

  public void snapshotPage(long recordsLeft, boolean last) {
    remaining.set(recordsLeft);
    if (last) {
      LOG.info("A snapshot command for app {} has read its last page.", app);
    }
  }

  public void snapshotFailed(long afterId, String reason) {
    failedCommands.incrementAndGet();
    remaining.set(0);
    LOG.warn(
        "Skipped a snapshot command for app {}, of which no record after {} was emitted. Correct its query and send it again. {}",
        app,
        afterId,
        UserText.oneLine(reason));
  }

  public void confirmed() {
    LOG.info("A confirm_deletes command has released the deletions of app {}.", app);
  }

  public void nothingToConfirm(List<Long> ids) {
    failedCommands.incrementAndGet();
    LOG.warn(
        "Skipped a confirm_deletes command for app {}: no deletion is held for the record {}. Use the id that the warning about held deletions gives.",
        app,
        ids);
  }
}
