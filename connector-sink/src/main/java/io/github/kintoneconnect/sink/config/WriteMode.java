package io.github.kintoneconnect.sink.config;

/** What an event does to the app. */
public enum WriteMode {
  UPSERT,
  INSERT,
  UPDATE
}
