package io.github.kintoneconnect.source.deletes;

/**
 * Tells deletions from a lost permission, which looks the same, by how many there are.
 *
 * @param maxShare the part of the app that may vanish at once
 * @param confirmedId a record whose absence an operator has confirmed, or 0. The confirmation is
 *     used up once that record's deletion is emitted
 * @param waitsForImports whether keys may come back with other records without a tombstone, which
 *     makes it worth waiting for them
 */
public record MassDeletionGuard(double maxShare, long confirmedId, boolean waitsForImports) {
  /** In a tiny app, any deletion is a large share. */
  private static final int ALWAYS_ALLOWED = 10;

  public static boolean areMany(IdSet gone) {
    return gone.size() > ALWAYS_ALLOWED;
  }

  /** The guard for deletions that an operator's command has confirmed. */
  public MassDeletionGuard lifted() {
    return new MassDeletionGuard(1, confirmedId, waitsForImports);
  }

  public boolean exceedsShare(IdSet gone, long appSize) {
    return maxShare < 1 && areMany(gone) && gone.size() > maxShare * appSize;
  }

  public boolean isConfirmed(IdSet gone, EmittedIds emittedIds) {
    return gone.contains(confirmedId)
        && confirmedId != emittedIds.heldDeletions().usedConfirmationId();
  }

  /** Whether only an operator can release these deletions. */
  public boolean needsConfirmation(MissingRecords missing, EmittedIds emittedIds) {
    return exceedsShare(missing.toDelete(), missing.appSize())
        && !isConfirmed(missing.ids(), emittedIds);
  }

  /** What to remember while deletions are held. */
  public HeldDeletions holding(MissingRecords missing, EmittedIds emittedIds) {
    return new HeldDeletions(missing.appSize(), emittedIds.heldDeletions().usedConfirmationId());
  }

  /** What to remember once these deletions are emitted. */
  public HeldDeletions after(IdSet deleted, EmittedIds emittedIds) {
    return deleted.contains(confirmedId)
        ? new HeldDeletions(0, confirmedId)
        : emittedIds.heldDeletions().released();
  }

  /**
   * The id that confirms these deletions. They go lowest first, so it lasts until all are through.
   */
  public static long idToConfirm(IdSet held, EmittedIds emittedIds) {
    return held.highest() == emittedIds.heldDeletions().usedConfirmationId()
        ? held.belowTop(1)
        : held.highest();
  }
}
