package io.github.kintoneconnect.source.scan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of what the topic holds: the content of an offset. An older position is as safe
 * to resume from as a newer one, as long as no message lies between them.
 *
 * @param since every version updated before this minute has been emitted
 * @param scan the one under way, if any
 * @param selection a fingerprint of the filter and field list that the topic was filled with
 * @param snapshotAt when the last snapshot ended or reading began, on the server's clock
 * @param signals which commands have run, or are running
 */
public record ReadPosition(
    Instant since,
    NewRecordWatermark watermark,
    @Nullable RecordScan scan,
    EmittedRevisions revisions,
    EmittedIds emittedIds,
    String selection,
    Instant snapshotAt,
    SignalProgress signals) {

  /** For an app that has never listened to signals. */
  public ReadPosition(
      Instant since,
      NewRecordWatermark watermark,
      @Nullable RecordScan scan,
      EmittedRevisions revisions,
      EmittedIds emittedIds,
      String selection,
      Instant snapshotAt) {
    this(since, watermark, scan, revisions, emittedIds, selection, snapshotAt, SignalProgress.NONE);
  }

  public static ReadPosition beforeSnapshot(String selection) {
    return new ReadPosition(
        Instant.EPOCH,
        NewRecordWatermark.upTo(0),
        RecordScan.SNAPSHOT,
        EmittedRevisions.EMPTY,
        EmittedIds.UNKNOWN,
        selection,
        Instant.EPOCH);
  }

  /** The start for the changes from a given time on, in an app that has reached a given id. */
  public static ReadPosition from(
      Instant since, long highestId, String selection, Instant serverTime) {
    return new ReadPosition(
        since.truncatedTo(ChronoUnit.MINUTES),
        NewRecordWatermark.upTo(highestId),
        null,
        EmittedRevisions.EMPTY,
        EmittedIds.UNKNOWN,
        selection,
        serverTime);
  }

  /**
   * This position under a filter and field list that may have changed.
   *
   * @param reread whether a change calls for a snapshot; if not, records that now match are only
   *     listed
   */
  public ReadPosition selecting(String wanted, boolean reread) {
    if (selection.equals(wanted)) {
      return this;
    }
    return new ReadPosition(
        since,
        watermark,
        reread ? RecordScan.SNAPSHOT : scan,
        revisions,
        emittedIds.withComplete(false),
        wanted,
        snapshotAt,
        signals);
  }

  public ReadPosition with(RecordScan next) {
    return new ReadPosition(
        since, watermark, next, revisions, emittedIds, selection, snapshotAt, signals);
  }

  public ReadPosition with(EmittedIds next) {
    return new ReadPosition(
        since, watermark, scan, revisions, next, selection, snapshotAt, signals);
  }

  public ReadPosition with(SignalProgress next) {
    return new ReadPosition(
        since, watermark, scan, revisions, emittedIds, selection, snapshotAt, next);
  }

  ReadPosition with(EmittedRevisions next) {
    return new ReadPosition(
        since, watermark, scan, next, emittedIds, selection, snapshotAt, signals);
  }

  /** After deletions are emitted. A record that comes back is then new, whatever its revision. */
  public ReadPosition deleted(IdSet ids) {
    return with(emittedIds.deleted(ids))
        .with(revisions.without(version -> ids.contains(version.id())));
  }
}
