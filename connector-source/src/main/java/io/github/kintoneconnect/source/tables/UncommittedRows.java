package io.github.kintoneconnect.source.tables;

import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * Says which records may have more rows in a topic than the offset knows of. Without exactly-once,
 * a task that dies has sent messages after its last stored offset. If one of those records shrinks
 * or is deleted before the next task has read it, its added rows would stay in the topic for good.
 * So it gets tombstones for some further positions.
 */
public final class UncommittedRows {
  /** A tombstone for a row that never existed does no harm. */
  static final int EXTRA_POSITIONS = 20;

  private final Instant since;
  private Phase phase;
  private Phase nextPhase;

  /** A scan that goes on from an offset does not read the records that it had passed by then. */
  private boolean inResumedScan;

  private enum Phase {
    FIRST_SCAN,
    FIRST_DELETION_CHECK,
    OVER
  }

  UncommittedRows(StartingPoint start, boolean possible) {
    this.since =
        switch (start.kind()) {
          case FRESH -> Instant.MAX;
          case SINCE -> ((StartingPoint.Since) start).time().truncatedTo(ChronoUnit.MINUTES);
          case STORED -> settledUpTo(((StartingPoint.Stored) start).position());
        };
    this.phase = possible ? Phase.FIRST_SCAN : Phase.OVER;
    this.nextPhase = phase;
    this.inResumedScan =
        start instanceof StartingPoint.Stored stored && stored.position().scan() != null;
  }

  /** A record that was last updated before this has had one version ever since the offset. */
  private static Instant settledUpTo(ReadPosition position) {
    RecordScan scan = position.scan();
    Instant horizon = scan == null ? null : scan.horizon();
    return horizon == null ? position.since() : horizon.truncatedTo(ChronoUnit.MINUTES);
  }

  public void scanEnded() {
    if (phase == Phase.FIRST_SCAN && !inResumedScan) {
      nextPhase = Phase.FIRST_DELETION_CHECK;
    }
    inResumedScan = false;
  }

  /** Records in hand are dropped to be read again, so it takes a further scan to have met all. */
  public void scanRewound() {
    if (phase == Phase.FIRST_SCAN) {
      inResumedScan = true;
      nextPhase = phase;
    }
  }

  public void deletionCheckEnded() {
    if (phase == Phase.FIRST_DELETION_CHECK) {
      nextPhase = Phase.OVER;
    }
  }

  /** A phase ends only here, since the messages of its last answer are built after that. */
  public void nextRequest() {
    phase = nextPhase;
  }

  /** With one save since the known revision, no other version can have been sent. */
  int ofRecord(long knownRevision, long revision, Optional<Instant> updated) {
    return phase == Phase.FIRST_SCAN
            && revision > knownRevision + 1
            && (knownRevision > 0 || updated.filter(since::isAfter).isEmpty())
        ? EXTRA_POSITIONS
        : 0;
  }

  int ofDeletedRecord() {
    return phase == Phase.OVER ? 0 : EXTRA_POSITIONS;
  }
}
