package io.github.kintoneconnect.simulator;

/** What a token or user may do with an app's records. */
public enum Permission {
  VIEW,
  ADD,
  EDIT,
  DELETE,
  /** Manage the app, which changing assignees needs. */
  MANAGE
}
