package io.github.kintoneconnect.source.deletes;

/**
 * What the {@link MassDeletionGuard} must remember across restarts.
 *
 * @param appSize the app's size when deletions began to be held back, or 0 while none are. New
 *     records must not dilute their share
 * @param usedConfirmationId the confirmation that was used last, or 0. Its record can come back and
 *     vanish again
 */
public record HeldDeletions(long appSize, long usedConfirmationId) {
  public static final HeldDeletions NONE = new HeldDeletions(0, 0);

  HeldDeletions released() {
    return new HeldDeletions(0, usedConfirmationId);
  }
}
