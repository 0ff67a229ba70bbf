package io.github.kintoneconnect.sink.config;

/** What the names in an event are matched to. */
public enum FieldNameMatching {
  CODE,
  /** Labels, and then codes. */
  LABEL
}
