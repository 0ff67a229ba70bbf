package io.github.kintoneconnect.source.sweep;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One pass through the matching records, lowest id first.
 *
 * @param snapshot whether it reads and emits every record, changed or not
 * @param horizon writes stamped before this were visible when it began; null until its first answer
 * @param afterId the last id that it has dealt with
 * @param skipUpTo for a start without a snapshot, the moment whose past is noted but not emitted.
 *     It is never stored, so that a restart errs towards emitting
 */
public record Sweep(
    boolean snapshot, @Nullable Instant horizon, long afterId, @Nullable Instant skipUpTo) {
  public static final Sweep SNAPSHOT = new Sweep(true, null, 0, null);
  public static final Sweep CHANGES = new Sweep(false, null, 0, null);

  Sweep at(Instant fixedHorizon, long id) {
    return new Sweep(snapshot, fixedHorizon, id, skipUpTo);
  }
}
