package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.convert.RecordChange;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Rules on each event from the record that it would meet. When Kintone finds a guarded record's
 * revision stale, the record is read again and the guard asked again.
 */
public interface WriteCondition {
  /** Whether the record must be read, although {@code skip.unchanged} is off. */
  boolean needsRecord(RecordChange change);

  Ruling rule(RecordChange change, CurrentRecord current);

  /** The field that rules on every event of a two-way sync. Without it, none may be written. */
  default Optional<String> stampField() {
    return Optional.empty();
  }

  /** Whether an edit is given up, be it the event or the record's. */
  default boolean isConflict(RecordChange change, CurrentRecord current) {
    return false;
  }

  /** A guard's answer. */
  sealed interface Ruling {}

  /**
   * Write or delete.
   *
   * @param values the event's, or others in their place
   * @param revision the one that the record must still have, or null
   */
  record Apply(Map<String, FieldValue> values, @Nullable Long revision) implements Ruling {
    /** The revision that says that there must still be no record. */
    static final long NO_RECORD = 0;
  }

  /** Leave the record alone. */
  record Skip(String reason) implements Ruling {}

  /** Dead-letter the event, unless it would change nothing. */
  record Reject(String reason) implements Ruling {}

  /** Ask again once the planned writes are committed. Only a planned record may be waited for. */
  record Wait() implements Ruling {}
}
