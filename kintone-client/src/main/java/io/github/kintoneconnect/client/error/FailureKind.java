package io.github.kintoneconnect.client.error;

/** What a caller should do about a failure. */
public enum FailureKind {
  /** Some record in the call is at fault, and nothing was written. Find it and leave it out. */
  RECORD,
  /** Nothing was written, and the same call can succeed later. Back off. */
  RETRIABLE,
  /** A write may or may not have been committed. Resend only what is safe to repeat. */
  OUTCOME_UNKNOWN,
  /** A person must change a setting or a permission. No record is to blame. */
  SETUP
}
