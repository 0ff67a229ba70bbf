package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.PageChangeDetector;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Steers the reading of one app: ask for the {@link #next} request, make it, and hand in the {@link
 * #answer}. Scans and deletion checks take turns when both are due, but no deletion check runs
 * inside a scan. The times passed in are the worker's, and only their differences matter.
 */
public final class ReadPlanner {
  /** A check that a signal has asked for is not put off for a whole interval by one failure. */
  private static final int QUICK_RETRIES = 3;

  private static final Duration QUICK_RETRY = Duration.ofSeconds(2);

  private final ReadPlanSettings settings;
  private final StartingPoint startingPoint;
  private final DeletionHoldPolicy holdPolicy;
  private @Nullable ReadPosition position;
  private @Nullable DeletionCheck deletionCheck;
  private NextPollDelay pollDelay = new NextPollDelay();
  private Instant scanDue;
  private Instant deletionCheckDue;
  private boolean scannedLast;
  private boolean snapshotDue;
  private long windowTop;
  private long deferred;
  private long scansEnded;
  private int quickRetries;
  private DeletionHoldPolicy.@Nullable Outcome finishedCheck;

  /**
   * The planner only reads {@code keys}. They must be up to date with every batch before the next.
   */
  public ReadPlanner(
      ReadPlanSettings settings, StartingPoint startingPoint, KeyOwnerIndex keys, Instant now) {
    this.settings = settings;
    this.startingPoint = startingPoint;
    this.holdPolicy = new DeletionHoldPolicy(keys);
    this.scanDue = now;
    this.deletionCheckDue = now;
    this.position =
        switch (startingPoint.kind()) {
          case STORED ->
              ((StartingPoint.Stored) startingPoint)
                  .position()
                  .selecting(settings.selection(), settings.snapshots());
          case FRESH ->
              settings.snapshots() ? ReadPosition.beforeSnapshot(settings.selection()) : null;
          case SINCE -> null;
        };
  }

  /**
   * The position after the last batch. A start without a snapshot has none until its first answer.
   */
  public Optional<ReadPosition> position() {
    return Optional.ofNullable(position);
  }

  public ScheduledRead next(Instant now) {
    ReadPosition at = position;
    if (at == null) {
      return new ScheduledRead(now, new ReadRequest.NewestRecord(), false);
    }
    if (at.scan() == null && isDeletionCheckNext(at, now)) {
      DeletionCheck current = deletionCheck(at);
      return new ScheduledRead(deletionCheckDue, current.next(at), current.begun());
    }
    RecordScan scan = scan(at);
    ReadRequest request =
        scan.snapshot()
            ? new ReadRequest.SnapshotPage(scan.afterId())
            : new ReadRequest.ChangesPage(at.since(), at.watermark().settled(), scan.afterId());
    return at.scan() == null
        ? new ScheduledRead(scanDue, request, false)
        : new ScheduledRead(now, request, true);
  }

  /** Takes the whole answer to the last request, and returns what to emit for it. */
  public ChangeBatch answer(ReadRequest request, ScanPage page, Instant now) {
    return switch (request.kind()) {
      case NEWEST_RECORD -> moved(ChangeBatch.withoutMessages(firstPosition(page)));
      case SNAPSHOT_PAGE, CHANGES_PAGE -> scanned(current(), page, now);
      case COUNT_IDS ->
          afterDeletionCheckStep(
              deletionCheck(current())
                  .counted(current(), ((ReadRequest.CountIds) request).range(), page));
      case RECORDS_BY_ID ->
          afterDeletionCheckStep(
              deletionCheck(current())
                  .fetched(current(), ((ReadRequest.RecordsById) request).ids(), page));
      case EMIT_DELETIONS ->
          throw new IllegalArgumentException("Emitting deletions takes no answer.");
    };
  }

  /** Carries out {@link ReadRequest.EmitDeletions}. */
  public ChangeBatch emitDeletions(Instant now) {
    DeletionCheck check = deletionCheck(current());
    ChangeBatch batch = check.emitDeletions(current());
    finishedCheck = check.done() ? check.outcome() : null;
    if (check.done()) {
      windowTop = check.windowTop();
      quickRetries = 0;
      deletionCheck = null;
      deletionCheckDue = now.plus(settings.deletesInterval());
    }
    return afterDeletionCheckStep(batch);
  }

  /**
   * Puts the deletion check off after a failed or partial answer, so that it cannot keep scans
   * waiting.
   */
  public void postponeDeletionCheck(Instant now) {
    boolean soon = quickRetries > 0 && QUICK_RETRY.compareTo(settings.deletesInterval()) < 0;
    quickRetries = Math.max(0, quickRetries - 1);
    deletionCheckDue = now.plus(soon ? QUICK_RETRY : settings.deletesInterval());
  }

  /** Goes back to a position inside the last batch, whose later messages were not emitted. */
  public void rewind(ReadPosition earlier) {
    position = earlier;
    deletionCheck = null;
    pollDelay = new NextPollDelay();
  }

  /** What the deletion check found, if the last {@link #emitDeletions} ended it. */
  public Optional<DeletionHoldPolicy.Outcome> finishedCheck() {
    return Optional.ofNullable(finishedCheck);
  }

  /** The records that the last scan left to a later one. */
  public long deferred() {
    return deferred;
  }

  /** Whether neither a scan nor a deletion check is under way, so that other reads may be made. */
  public boolean isBetweenReads(Instant now) {
    return position != null
        && position.scan() == null
        && (deletionCheck == null || !deletionCheck.begun() || deletionCheckDue.isAfter(now));
  }

  /** Takes the position that a signal has led to. */
  public void moveTo(ReadPosition next) {
    position = next;
    if (deletionCheck != null && !deletionCheck.begun()) {
      deletionCheck = null;
    }
  }

  /** Makes a scan the next read. */
  public void scanNow(Instant now) {
    scanDue = now;
    scannedLast = false;
  }

  public void checkDeletionsNow(Instant now) {
    restartDeletionCheck();
    deletionCheckDue = now;
    quickRetries = QUICK_RETRIES;
  }

  /** Forgets the counts of a check that was put off, which are older than the latest signal. */
  public void restartDeletionCheck() {
    deletionCheck = null;
  }

  long scansEnded() {
    return scansEnded;
  }

  private ReadPosition current() {
    return Objects.requireNonNull(position);
  }

  private boolean isDeletionCheckNext(ReadPosition at, Instant now) {
    if (settings.deletesInterval().isZero()) {
      return false;
    }
    if (deletionCheckDue.isAfter(now)) {
      return deletionCheckDue.isBefore(scanDue);
    }
    // Old ids are listed first, so that the first offset can tell when one of them goes.
    return scannedLast || scanDue.isAfter(now) || !at.emittedIds().complete();
  }

  private DeletionCheck deletionCheck(ReadPosition at) {
    if (deletionCheck == null) {
      deletionCheck = new DeletionCheck(settings, holdPolicy, at, windowTop);
    }
    return deletionCheck;
  }

  private RecordScan scan(ReadPosition at) {
    return Objects.requireNonNullElse(
        at.scan(), snapshotDue ? RecordScan.SNAPSHOT : RecordScan.CHANGES);
  }

  private ReadPosition firstPosition(ScanPage newest) {
    long highest = newest.ids().highest();
    Instant serverTime = newest.earliest();
    if (startingPoint instanceof StartingPoint.Since since) {
      return ReadPosition.from(since.time(), highest, settings.selection(), serverTime);
    }
    Instant horizon =
        Collections.max(List.of(Instant.EPOCH, serverTime.minus(settings.scans().settleLag())));
    return ReadPosition.from(horizon, highest, settings.selection(), serverTime)
        .with(new RecordScan(false, null, 0, serverTime));
  }

  private ChangeBatch scanned(ReadPosition at, ScanPage page, Instant now) {
    RecordScan scan = scan(at);
    PageChangeDetector reading = new PageChangeDetector(settings.scans(), at, scan, page);
    ReadPosition end = reading.batch().end();
    pollDelay.note(page, reading.deferred());
    if (end.scan() == null) {
      scannedLast = true;
      scansEnded++;
      scanDue = now.plus(pollDelay.length(settings, end, page.earliest()));
      deferred = pollDelay.deferred();
      if (deferred == 0) {
        holdPolicy.scanEnded();
      }
      pollDelay = new NextPollDelay();
      snapshotDue =
          !settings.snapshotInterval().isZero()
              && Duration.between(end.snapshotAt(), page.earliest())
                      .compareTo(settings.snapshotInterval())
                  >= 0;
      if (deletionCheck != null && !deletionCheck.begun()) {
        deletionCheck = null;
      }
      if (startingPoint instanceof StartingPoint.Fresh
          && scan.snapshot()
          && at.snapshotAt().equals(Instant.EPOCH)) {
        // The first snapshot has only just listed every id.
        postponeDeletionCheck(now);
      }
    }
    return moved(reading.batch());
  }

  private ChangeBatch afterDeletionCheckStep(ChangeBatch batch) {
    scannedLast = false;
    return moved(batch);
  }

  private ChangeBatch moved(ChangeBatch batch) {
    position = batch.end();
    return batch;
  }
}
