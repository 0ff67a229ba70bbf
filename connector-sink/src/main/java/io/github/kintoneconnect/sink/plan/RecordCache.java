package io.github.kintoneconnect.sink.plan;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What reads have shown. It is forgotten when it may be out of date. */
public final class RecordCache {
  private final Map<String, CurrentRecord> records = new HashMap<>();
  private final Map<String, String> contentKeys = new HashMap<>();
  private final Set<ServerCheckedValue> missingLookups = new HashSet<>();

  /** By update key. */
  public Map<String, CurrentRecord> records() {
    return records;
  }

  /** By a stored file's key, the key that an upload of its content would have. */
  public Map<String, String> contentKeys() {
    return contentKeys;
  }

  /** Values that the looked-up app does not hold. */
  public Set<ServerCheckedValue> missingLookups() {
    return missingLookups;
  }

  public CurrentRecord of(String key) {
    return records.getOrDefault(key, CurrentRecord.UNKNOWN);
  }
}
