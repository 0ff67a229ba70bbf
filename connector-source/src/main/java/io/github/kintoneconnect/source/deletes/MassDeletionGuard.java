package io.github.kintoneconnect.source.deletes;

/**
 * Tells deletions from a lost permission, which looks the same, by how many there are.
 *
 * @param maxShare the part of the app that may vanish at once
 * @param confirmedId a record whose absence an operator has confirmed, or 0. The confirmation is
 *     spent once that record's deletion is emitted
 */
public record MassDeletionGuard(double maxShare, long confirmedId) {
  /** In a tiny app, any deletion is a large share. */
  private static final int ALWAYS_ALLOWED = 10;

  public static boolean areMany(IdSet gone) {
    return gone.size() > ALWAYS_ALLOWED;
  }

  public boolean holdsBack(IdSet gone, EmittedIds inventory) {
    boolean confirmed = gone.contains(confirmedId) && confirmedId != inventory.holdback().spentId();
    return areMany(gone) && gone.size() > maxShare * appSize(inventory) && !confirmed;
  }

  /** What to remember while deletions wait. */
  public HeldDeletions holding(EmittedIds inventory) {
    return new HeldDeletions(appSize(inventory), inventory.holdback().spentId());
  }

  /** What to remember once these deletions are emitted. */
  public HeldDeletions after(IdSet deleted, EmittedIds inventory) {
    return deleted.contains(confirmedId)
        ? new HeldDeletions(0, confirmedId)
        : inventory.holdback().released();
  }

  /**
   * The id that confirms these deletions. They go lowest first, so it lasts until all are through.
   */
  public static long idToConfirm(IdSet held, EmittedIds inventory) {
    return held.highest() == inventory.holdback().spentId() ? held.belowTop(1) : held.highest();
  }

  private static long appSize(EmittedIds inventory) {
    long whenHeld = inventory.holdback().appSize();
    return whenHeld > 0 ? whenHeld : inventory.size();
  }
}
