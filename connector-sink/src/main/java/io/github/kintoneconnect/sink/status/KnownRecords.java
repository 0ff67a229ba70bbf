package io.github.kintoneconnect.sink.status;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** What reads have shown of some records: their statuses, and which conditions they meet. */
final class KnownRecords {
  private final Map<String, Optional<RecordStatus>> byKey = new HashMap<>();
  private final Map<Long, Map<String, ConditionResult>> conditions = new HashMap<>();

  boolean has(String key) {
    return byKey.containsKey(key);
  }

  /** Nothing if the app has no such record. */
  Optional<RecordStatus> get(String key) {
    return byKey.getOrDefault(key, Optional.empty());
  }

  void put(String key, Optional<RecordStatus> record) {
    byKey.put(key, record);
  }

  /** Has a record read again, and tested again, since a condition can depend on its status. */
  void forget(String key) {
    get(key).ifPresent(record -> conditions.remove(record.id()));
    byKey.remove(key);
  }

  void clear() {
    byKey.clear();
    conditions.clear();
  }

  ConditionResult result(long id, String condition) {
    return condition.isEmpty()
        ? ConditionResult.MET
        : conditions.getOrDefault(id, Map.of()).getOrDefault(condition, ConditionResult.NOT_ASKED);
  }

  void putResult(long id, String condition, ConditionResult result) {
    conditions.computeIfAbsent(id, unused -> new HashMap<>()).put(condition, result);
  }
}
