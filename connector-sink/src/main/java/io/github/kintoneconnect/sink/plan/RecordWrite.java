package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One record in a request, and the events that are merged into it. */
final class RecordWrite {
  /** How it is sent. A request holds entries of one method. */
  enum Method {
    /** As {@code write.mode} says. */
    PLAIN,
    /** For a key that had no record, and must not overwrite one that has been added since. */
    INSERT,
    /** For the very record that was read, and must not add one if that is gone. */
    UPDATE_BY_ID,
    /**
     * For a record that could not be read. An upsert would add it whatever revision is expected.
     */
    UPDATE_BY_KEY,
    DELETE
  }

  final String key;
  final boolean deletion;

  /** The record as this entry will find it. */
  final CurrentRecord base;

  final @Nullable Long revision;

  /** Places in the plan. */
  final List<Integer> events = new ArrayList<>();

  /** Never changed in place: most entries have one event, and share its map to save memory. */
  Map<String, FieldValue> values = Map.of();

  /** Fields that no later event may overwrite, as that would hide a refusal of an earlier one. */
  final Set<String> pinned = new HashSet<>();

  int request;

  /** Whether its table is ready to send: each stored row that stays is there under its id. */
  boolean hasRowIds;

  RecordWrite(String key, boolean deletion, CurrentRecord base, @Nullable Long revision) {
    this.key = key;
    this.deletion = deletion;
    this.base = base;
    this.revision = revision;
  }

  /** Sets these fields, and keeps the others. */
  void addValues(Map<String, FieldValue> later) {
    if (values.isEmpty()) {
      values = later;
    } else {
      Map<String, FieldValue> merged = new LinkedHashMap<>(values);
      merged.putAll(later);
      values = merged;
    }
  }

  Method method() {
    if (deletion) {
      return Method.DELETE;
    } else if (revision == null) {
      return Method.PLAIN;
    } else if (revision == WriteCondition.Decision.NO_RECORD) {
      return Method.INSERT;
    }
    return base.id() == 0 ? Method.UPDATE_BY_KEY : Method.UPDATE_BY_ID;
  }
}
