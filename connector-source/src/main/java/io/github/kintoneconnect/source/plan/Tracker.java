package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.sweep.Advance;
import io.github.kintoneconnect.source.sweep.Page;
import io.github.kintoneconnect.source.sweep.PageReading;
import io.github.kintoneconnect.source.sweep.Position;
import io.github.kintoneconnect.source.sweep.Sweep;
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
public final class Tracker {
  private final Rules rules;
  private final Origin origin;
  private @Nullable Position position;
  private @Nullable Audit audit;
  private Rest rest = new Rest();
  private Instant sweepDue;
  private Instant auditDue;
  private boolean sweptLast;
  private boolean snapshotDue;
  private long patrolFrom;
  private long deferred;
  private IdSet held = IdSet.EMPTY;

  public Tracker(Rules rules, Origin origin, Instant now) {
    this.rules = rules;
    this.origin = origin;
    this.sweepDue = now;
    this.auditDue = now;
    if (origin instanceof Origin.Stored stored) {
      position = stored.position().selecting(rules.selection(), rules.snapshots());
    } else if (origin instanceof Origin.Fresh && rules.snapshots()) {
      position = Position.beforeSnapshot(rules.selection());
    }
  }

  public Turn next(Instant now) {
    Position at = position;
    if (at == null) {
      return new Turn(now, new Request.Newest(), false);
    }
    if (at.sweep() == null && isAuditsTurn(at, now)) {
      Audit current = audit(at);
      return new Turn(auditDue, current.next(at), current.begun());
    }
    Sweep sweep = sweep(at);
    Request request =
        sweep.snapshot()
            ? new Request.All(sweep.afterId())
            : new Request.Changes(at.since(), at.known().settled(), sweep.afterId());
    return at.sweep() == null ? new Turn(sweepDue, request, false) : new Turn(now, request, true);
  }

  /** Takes the whole answer to the request of the last turn. */
  public Advance answer(Request request, Page page, Instant now) {
    Position at = position;
    if (at == null) {
      return moved(Advance.silently(place(page)));
    }
    if (request instanceof Request.Count count) {
      return audited(audit(at).counted(at, count.range(), page));
    }
    if (request instanceof Request.Fetch fetch) {
      return audited(audit(at).fetched(at, fetch.ids(), page));
    }
    return swept(at, page, now);
  }

  /** Carries out {@link Request.Conclude}. */
  public Advance conclude(Instant now) {
    Position at = Objects.requireNonNull(position);
    Audit current = audit(at);
    Advance advance = current.conclude(at);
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
  public void rewind(Position earlier) {
    position = earlier;
    audit = null;
    rest = new Rest();
  }

  /** The missing records that the last audit did not dare to call deleted. */
  public IdSet held() {
    return held;
  }

  /** The records that the last sweep left to a later one. */
  public long deferred() {
    return deferred;
  }

  private boolean isAuditsTurn(Position at, Instant now) {
    if (rules.deletesInterval().isZero()) {
      return false;
    }
    if (auditDue.isAfter(now)) {
      return auditDue.isBefore(sweepDue);
    }
    // Old ids are listed first, so that the first offset can tell when one of them goes.
    return sweptLast || sweepDue.isAfter(now) || !at.inventory().complete();
  }

  private Audit audit(Position at) {
    if (audit == null) {
      audit = new Audit(rules, at, patrolFrom);
    }
    return audit;
  }

  private Sweep sweep(Position at) {
    return Objects.requireNonNullElse(at.sweep(), snapshotDue ? Sweep.SNAPSHOT : Sweep.CHANGES);
  }

  private Position place(Page newest) {
    long highest = newest.ids().highest();
    Instant serverTime = newest.earliest();
    if (origin instanceof Origin.Since since) {
      return Position.from(since.time(), highest, rules.selection(), serverTime);
    }
    Instant horizon =
        Collections.max(List.of(Instant.EPOCH, serverTime.minus(rules.sweeps().settleLag())));
    return Position.from(horizon, highest, rules.selection(), serverTime)
        .with(new Sweep(false, null, 0, serverTime));
  }

  private Advance swept(Position at, Page page, Instant now) {
    Sweep sweep = sweep(at);
    PageReading reading = new PageReading(rules.sweeps(), at, sweep, page);
    Position end = reading.advance().end();
    rest.note(page, reading.deferred());
    if (end.sweep() == null) {
      sweptLast = true;
      sweepDue = now.plus(rest.length(rules, end, page.earliest()));
      deferred = rest.deferred();
      rest = new Rest();
      snapshotDue =
          !rules.snapshotInterval().isZero()
              && Duration.between(end.snapshotAt(), page.earliest())
                      .compareTo(rules.snapshotInterval())
                  >= 0;
      if (audit != null && !audit.begun()) {
        audit = null;
      }
      if (origin instanceof Origin.Fresh
          && sweep.snapshot()
          && at.snapshotAt().equals(Instant.EPOCH)) {
        // The first snapshot has only just listed every id.
        postponeAudit(now);
      }
    }
    return moved(reading.advance());
  }

  private Advance audited(Advance advance) {
    sweptLast = false;
    return moved(advance);
  }

  private Advance moved(Advance advance) {
    position = advance.end();
    return advance;
  }
}
