package io.github.kintoneconnect.source.deletes;

/**
 * Tells deletions from a lost permission, which looks the same, by how many there are.
 *
 * @param maxShare the part of the app that may vanish at once
 * @param confirmedId a record whose absence an operator has confirmed, or 0. The confirmation is
 *     spent once that record's deletion is emitted
 */
public record DeletionGuard(double maxShare, long confirmedId) {
  /** In a tiny app, any deletion is a large share. */
  private static final int ALWAYS_ALLOWED = 10;

  public boolean holdsBack(IdSet missing, long appSize) {
    return missing.size() > ALWAYS_ALLOWED
        && missing.size() > maxShare * appSize
        && !missing.contains(confirmedId);
  }
}
