package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides from the current record whether an event is written. When Kintone finds the expected
 * revision stale, the record is read again and the condition asked again. A one-way sink uses only
 * {@link #needsRecord} and {@link #decide}; the other methods are where a two-way sync plugs in.
 */
public interface WriteCondition {
  /** Whether the record must be read, although {@code skip.unchanged} is off. */
  boolean needsRecord(RecordChange change);

  Decision decide(RecordChange change, CurrentRecord current, WritableForm form);

  /** Throws if the form lacks what the condition needs. */
  default void checkForm(WritableForm form) {}

  /** What becomes of an event whatever its values are, or nothing if it is to be converted. */
  default Optional<RecordChange> decideBeforeConverting(SinkEvent event) {
    return Optional.empty();
  }

  /** Whether the condition expects of every record the revision, or the absence, that was read. */
  default boolean guardsEveryWrite() {
    return false;
  }

  /** The setting, if any, under which no event may be written without reading its record. */
  default Optional<String> settingThatNeedsViewing() {
    return Optional.empty();
  }

  /** The fields that it reads besides those of the events. */
  default List<String> fieldsToRead() {
    return List.of();
  }

  /** Throws if a record that was read lacks what the condition needs. */
  default void checkRecord(WritableForm form, KintoneRecord record) {}

  /** Whether an edit is given up, be it the event or the record's. */
  default boolean isConflict(RecordChange change, CurrentRecord current) {
    return false;
  }

  /**
   * A condition's answer.
   *
   * @param values the event's, or others in their place
   * @param revision the one that the record must still have, or null
   * @param reason why the event is skipped or rejected; for a write, a warning or nothing
   */
  record Decision(
      Action action, Map<String, FieldValue> values, @Nullable Long revision, String reason) {
    /** The revision that says that there must still be no record. */
    public static final long NO_RECORD = 0;

    public static final Decision WAIT = new Decision(Action.WAIT, Map.of(), null, "");

    /** What is to be done with the event. */
    public enum Action {
      /** Write or delete. */
      APPLY,
      /** Leave the record alone. */
      SKIP,
      /** Make it a dead letter, unless it would change nothing. */
      REJECT,
      /**
       * Ask again once the planned writes are committed. Only a planned record may be waited for.
       */
      WAIT
    }

    public static Decision apply(Map<String, FieldValue> values, @Nullable Long revision) {
      return new Decision(Action.APPLY, values, revision, "");
    }

    public static Decision skip(String reason) {
      return new Decision(Action.SKIP, Map.of(), null, reason);
    }

    public static Decision reject(RecordChange change, String reason) {
      return new Decision(Action.REJECT, change.values(), null, reason);
    }
  }
}
