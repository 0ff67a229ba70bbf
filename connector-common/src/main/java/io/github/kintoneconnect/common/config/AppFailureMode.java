package io.github.kintoneconnect.common.config;

/** What a task does when a person must mend the set-up of one of its apps. */
public enum AppFailureMode {
  /** The task fails. */
  FAIL,
  /** The app waits alone and is tried again every few minutes. */
  ISOLATE
}
