package io.github.kintoneconnect.source.scan;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One pass through the matching records, lowest id first.
 *
 * @param snapshot whether it reads and emits every record, changed or not
 * @param horizon every write with an earlier updated time was visible when the scan began; null
 *     until its first answer
 * @param afterId the last id that it has dealt with
 * @param skipUpTo for a start without a snapshot, the moment whose past is noted but not emitted.
 *     It is never stored, so that a restart errs towards emitting
 */
public record RecordScan(
    boolean snapshot, @Nullable Instant horizon, long afterId, @Nullable Instant skipUpTo) {
  public static final RecordScan SNAPSHOT = new RecordScan(true, null, 0, null);
  public static final RecordScan CHANGES = new RecordScan(false, null, 0, null);

  RecordScan at(Instant fixedHorizon, long id) {
    return new RecordScan(snapshot, fixedHorizon, id, skipUpTo);
  }
}
