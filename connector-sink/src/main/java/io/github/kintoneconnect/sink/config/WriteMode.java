package io.github.kintoneconnect.sink.config;

/** What an event does to the app. */
public enum WriteMode {
  UPSERT,
  INSERT,
  UPDATE,
  REFRESH_LOOKUPS,
  COMMENT;

  /** Whether an event changes, or deletes, the one record that has its key. */
  public boolean changesRecordByKey() {
    return switch (this) {
      case UPSERT, UPDATE -> true;
      case INSERT, REFRESH_LOOKUPS, COMMENT -> false;
    };
  }
}
