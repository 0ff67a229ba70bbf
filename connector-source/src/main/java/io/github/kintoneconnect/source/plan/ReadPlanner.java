package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.IdSet;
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
import org.jspecify.annotations.Nullable;

/**
 * Steers the reading of one app: ask for the {@link #next} turn, make its request, and hand in the
 * {@link #answer}. Sweeps and audits take turns when both are due, but no audit runs inside a
 * sweep. The times passed in are the worker's, and only their differences matter.
 */
public final class ReadPlanner {
  private final ReadPlanSettings rules;
  private final StartingPoint origin;
  private @Nullable ReadPosition position;
  private @Nullable DeletionCheck audit;
  private NextPollDelay rest = new NextPollDelay();
  private Instant sweepDue;
  private Instant auditDue;
  private boolean sweptLast;
  private boolean snapshotDue;
  private long patrolFrom;
  private long deferred;
  private IdSet held = IdSet.EMPTY;

  public ReadPlanner(ReadPlanSettings rules, StartingPoint origin, Instant now) {
    this.rules = rules;
    this.origin = origin;
    this.sweepDue = now;
    this.auditDue = now;
    if (origin instanceof StartingPoint.Stored stored) {
      position = stored.position().selecting(rules.selection(), rules.snapshots());
    } else if (origin instanceof StartingPoint.Fresh && rules.snapshots()) {
      position = ReadPosition.beforeSnapshot(rules.selection());
    }
  }

  public ScheduledRead next(Instant now) {
    ReadPosition at = position;
    if (at == null) {
      return new ScheduledRead(now, new ReadRequest.Newest(), false);
    }
    if (at.sweep() == null && isAuditsTurn(at, now)) {
      DeletionCheck current = audit(at);
      return new ScheduledRead(auditDue, current.next(at), current.begun());
    }
    RecordScan sweep = sweep(at);
    ReadRequest request =
        sweep.snapshot()
            ? new ReadRequest.All(sweep.afterId())
            : new ReadRequest.Changes(at.since(), at.known().settled(), sweep.afterId());
    return at.sweep() == null
        ? new ScheduledRead(sweepDue, request, false)
        : new ScheduledRead(now, request, true);
  }

  /** Takes the whole answer to the request of the last turn. */
  public ChangeBatch answer(ReadRequest request, ScanPage page, Instant now) {
    ReadPosition at = position;
    if (at == null) {
      return moved(ChangeBatch.silently(place(page)));
    }
    if (request instanceof ReadRequest.Count count) {
      return audited(audit(at).counted(at, count.range(), page));
    }
    if (request instanceof ReadRequest.Fetch fetch) {
      return audited(audit(at).fetched(at, fetch.ids(), page));
    }
    return swept(at, page, now);
  }

  /** Carries out {@link ReadRequest.Conclude}. */
  public ChangeBatch conclude(Instant now) {
    ReadPosition at = Objects.requireNonNull(position);
    DeletionCheck current = audit(at);
    ChangeBatch advance = current.conclude(at);
    if (current.done()) {
      held = current.held();
      patrolFrom = current.patrolFrom();
      audit = null;
      auditDue = now.plus(rules.deletesInterval());
    }
    return audited(advance);
  }

  /** Puts the audit off after a failed or partial answer, so that it cannot keep sweeps waiting. */
  public void postponeAudit(Instant now) {
    auditDue = now.plus(rules.deletesInterval());
  }

  /** Goes back to a position inside the last advance, whose later messages were not emitted. */
  public void rewind(ReadPosition earlier) {
    position = earlier;
    audit = null;
    rest = new NextPollDelay();
  }

  /** The missing records that the last audit did not dare to call deleted. */
  public IdSet held() {
    return held;
  }

  /** The records that the last sweep left to a later one. */
  public long deferred() {
    return deferred;
  }

  private boolean isAuditsTurn(ReadPosition at, Instant now) {
    if (rules.deletesInterval().isZero()) {
      return false;
    }
    if (auditDue.isAfter(now)) {
      return auditDue.isBefore(sweepDue);
    }
    // Old ids are listed first, so that the first offset can tell when one of them goes.
    return sweptLast || sweepDue.isAfter(now) || !at.inventory().complete();
  }

  private DeletionCheck audit(ReadPosition at) {
    if (audit == null) {
      audit = new DeletionCheck(rules, at, patrolFrom);
    }
    return audit;
  }

  private RecordScan sweep(ReadPosition at) {
    return Objects.requireNonNullElse(
        at.sweep(), snapshotDue ? RecordScan.SNAPSHOT : RecordScan.CHANGES);
  }

  private ReadPosition place(ScanPage newest) {
    long highest = newest.ids().highest();
    Instant serverTime = newest.earliest();
    if (origin instanceof StartingPoint.Since since) {
      return ReadPosition.from(since.time(), highest, rules.selection(), serverTime);
    }
    Instant horizon =
        Collections.max(List.of(Instant.EPOCH, serverTime.minus(rules.sweeps().settleLag())));
    return ReadPosition.from(horizon, highest, rules.selection(), serverTime)
        .with(new RecordScan(false, null, 0, serverTime));
  }

  private ChangeBatch swept(ReadPosition at, ScanPage page, Instant now) {
    RecordScan sweep = sweep(at);
    PageChangeDetector reading = new PageChangeDetector(rules.sweeps(), at, sweep, page);
    ReadPosition end = reading.advance().end();
    rest.note(page, reading.deferred());
    if (end.sweep() == null) {
      sweptLast = true;
      sweepDue = now.plus(rest.length(rules, end, page.earliest()));
      deferred = rest.deferred();
      rest = new NextPollDelay();
      snapshotDue =
          !rules.snapshotInterval().isZero()
              && Duration.between(end.snapshotAt(), page.earliest())
                      .compareTo(rules.snapshotInterval())
                  >= 0;
      if (audit != null && !audit.begun()) {
        audit = null;
      }
      if (origin instanceof StartingPoint.Fresh
          && sweep.snapshot()
          && at.snapshotAt().equals(Instant.EPOCH)) {
        // The first snapshot has only just listed every id.
        postponeAudit(now);
      }
    }
    return moved(reading.advance());
  }

  private ChangeBatch audited(ChangeBatch advance) {
    sweptLast = false;
    return moved(advance);
  }

  private ChangeBatch moved(ChangeBatch advance) {
    position = advance.end();
    return advance;
  }
}
