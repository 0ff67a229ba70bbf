package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.deletes.MissingRecords;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;

/**
 * Decides at the end of each deletion check whether the deletions go out or are held.
 *
 * <p>An app that is emptied and imported again has all its ids missing, while its business keys
 * come back part by part. So with business keys, only the keys that are still missing count. With
 * {@code key.takeover.mode=update} those also wait until the import has ended, since a tombstone
 * for a key that is about to come back would make a mirror delete and add its record.
 */
public final class DeletionHoldPolicy {
  /** An import has ended when no missing key has come back for this many checks. */
  public static final int QUIET_CHECKS = 3;

  private final KeyOwnerIndex keys;
  private long lastMissingKeys = Long.MAX_VALUE;
  private int quietChecks;
  private boolean scannedSinceLastCheck;

  /** What happens to the deletions that a check has found. */
  public enum Decision {
    EMIT,
    WAIT_FOR_CONFIRMATION,
    WAIT_FOR_IMPORT
  }

  /** A decision, and the records that it is about. */
  public record Outcome(Decision decision, MissingRecords missing) {}

  DeletionHoldPolicy(KeyOwnerIndex keys) {
    this.keys = keys;
  }

  /** A scan has ended and left no record for later, so it has seen every key that came back. */
  void scanEnded() {
    scannedSinceLastCheck = true;
  }

  MissingRecords count(IdSet gone, EmittedIds emittedIds) {
    long sizeWhenHeld = emittedIds.heldDeletions().appSize();
    if (!keys.isInUse()) {
      return new MissingRecords(gone, gone, sizeWhenHeld > 0 ? sizeWhenHeld : emittedIds.size());
    }
    return new MissingRecords(
        gone,
        gone.filter(keys::hasKey),
        sizeWhenHeld > 0 ? Math.min(sizeWhenHeld, keys.size()) : keys.size());
  }

  /**
   * Decides once for each check.
   *
   * @param stillVanishing whether more records went missing while the check ran
   */
  Decision decide(
      MassDeletionGuard guard,
      MissingRecords missing,
      EmittedIds emittedIds,
      boolean stillVanishing) {
    countQuietChecks(missing.toDelete().size());
    if (guard.needsConfirmation(missing, emittedIds)) {
      return Decision.WAIT_FOR_CONFIRMATION;
    }
    if (guard.waitsForImports()
        && !missing.toDelete().isEmpty()
        && !guard.isConfirmed(missing.ids(), emittedIds)) {
      boolean importing =
          guard.exceedsShare(missing.ids(), missing.appSize()) && quietChecks < QUIET_CHECKS;
      // Only once, or an app in which records are deleted all the time would never get a tombstone.
      boolean beingEmptied =
          stillVanishing && guard.maxShare() < 1 && emittedIds.heldDeletions().appSize() == 0;
      if (importing || beingEmptied) {
        return Decision.WAIT_FOR_IMPORT;
      }
    }
    lastMissingKeys = Long.MAX_VALUE;
    return Decision.EMIT;
  }

  private void countQuietChecks(long missingKeys) {
    if (missingKeys < lastMissingKeys) {
      quietChecks = 0;
    } else if (scannedSinceLastCheck) {
      quietChecks++;
    }
    lastMissingKeys = missingKeys;
    scannedSinceLastCheck = false;
  }
}
