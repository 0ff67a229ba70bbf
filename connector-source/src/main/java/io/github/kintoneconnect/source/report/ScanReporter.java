package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.ScanPage;
import io.github.kintoneconnect.source.scan.SkippedRecord;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports where an app starts, how its scans go, and which records they skip. */
public final class ScanReporter {
  private static final Logger LOG = LoggerFactory.getLogger(ScanReporter.class);

  private final AppConfig config;
  private final Clock clock;
  private final SnapshotProgress snapshot;
  private final AtomicLong deferred;
  private final AtomicLong partialAnswers;
  private boolean warnedOfMissingDate;
  private @Nullable Instant scanBegan;
  private volatile Instant readUpTo;

  public ScanReporter(AppConfig config, Clock clock, AppMetrics metrics) {
    this.config = config;
    this.clock = clock;
    this.readUpTo = clock.instant();
    this.snapshot = new SnapshotProgress(config.id(), metrics);
    this.deferred =
        metrics.number("records-deferred", "Records of a burst that wait until they have settled.");
    this.partialAnswers =
        metrics.number(
            "partial-answers-total", "Answers not used because Kintone cut the search short.");
    metrics.gauge(
        "lag-ms",
        "The time since the last finished scan began, or since the task started.",
        this::lagMillis);
  }

  private long lagMillis() {
    return Math.max(0, Duration.between(readUpTo, clock.instant()).toMillis());
  }

  public void starting(StoredOffset offset) {
    StartingPoint start = offset.startingPoint();
    LOG.info(
        "Reading app {} into the topic {}. {}",
        config.id(),
        config.topic(),
        switch (start.kind()) {
          case FRESH ->
              config.readPlan().snapshots()
                  ? "It has no offset, so a snapshot comes first."
                  : "It has no offset, and snapshot.mode is never.";
          case SINCE ->
              "Its offset asks for the changes since " + ((StartingPoint.Since) start).time() + ".";
          case STORED -> describe(((StartingPoint.Stored) start).position());
        });
  }

  private String describe(ReadPosition position) {
    RecordScan scan = position.scan();
    String ids =
        " Its offset holds "
            + position.emittedIds().size()
            + " record ids, of which "
            + position.emittedIds().missing().size()
            + " are missing from the app.";
    if (!position.selection().equals(config.readPlan().selection())) {
      return "Its filter, fields or key have changed"
          + (config.readPlan().snapshots() ? ", so a new snapshot comes first." : ".")
          + ids;
    }
    return scan != null && scan.snapshot()
        ? "Its snapshot resumes after record " + scan.afterId() + "." + ids
        : "It resumes with the changes since " + position.since() + "." + ids;
  }

  public void startedFromThePresent(Instant since) {
    LOG.info(
        "App {} has no offset, so its changes are read from now on. Until its first message or heartbeat is stored, a restart skips what changed in between. To get those changes, set its offset to {\"since\": \"{}\"}.",
        config.id(),
        since);
  }

  /** Whether this request should count the records, for the estimate of a snapshot's length. */
  public boolean wantsCount(ReadRequest request) {
    return request instanceof ReadRequest.SnapshotPage && !snapshot.isRunning();
  }

  /** By the count on the snapshot's first page, so records that were added since are left out. */
  public long snapshotRemaining() {
    return snapshot.remaining();
  }

  public void snapshotPagesAhead(int pages) {
    snapshot.pagesAhead(pages);
  }

  public void extraSnapshotRequests(long requests) {
    snapshot.extraRequests(requests);
  }

  /** Notes a page of a scan, whose call was sent at the given time. */
  public void pageRead(ScanPage page, ChangeBatch batch, Instant sent, long deferredRecords) {
    boolean last = batch.end().scan() == null;
    if (batch.op() == MessageOperation.SNAPSHOT) {
      snapshot.page(page, last, sent, clock.instant());
    }
    Instant began = Objects.requireNonNullElse(scanBegan, sent);
    scanBegan = last ? null : began;
    deferred.set(deferredRecords);
    if (last) {
      readUpTo = began;
    }
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "A page of app {} has {} records, of which {} are to be emitted. {}",
          config.id(),
          page.versions().size(),
          batch.ids().size(),
          last
              ? "The next scan reads what was updated since "
                  + batch.end().since()
                  + " or has an id above "
                  + batch.end().watermark().settled()
                  + "."
              : "The scan goes on.");
    }
  }

  public void skipped(List<SkippedRecord> records) {
    if (LOG.isDebugEnabled()) {
      for (SkippedRecord record : records) {
        LOG.debug(
            "Record {} of app {} is not emitted at revision {}: {}.",
            record.version().id(),
            config.id(),
            record.version().revision(),
            record.reason().explanation());
      }
    }
  }

  public void partialAnswer() {
    partialAnswers.incrementAndGet();
  }

  public void answerWithoutDate() {
    if (!warnedOfMissingDate) {
      warnedOfMissingDate = true;
      LOG.warn(
          "The answers for app {} have no Date header, so the server's time is estimated from its records. Nothing is lost, but more is read twice. Let the proxy pass that header.",
          config.id());
    }
  }
}
