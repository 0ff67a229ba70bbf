package io.github.kintoneconnect.sink.config;

/** What a null in an event does to its field. */
public enum NullHandlingMode {
  CLEAR,
  IGNORE
}
