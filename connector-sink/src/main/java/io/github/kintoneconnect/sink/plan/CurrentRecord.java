package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import java.util.Map;

/**
 * What is known of the record with some key.
 *
 * @param id 0 unless it was read
 * @param revision the one that was read
 * @param values by field code; a field that is absent has an unknown value
 * @param planned whether a write that is not yet sent has changed it since it was read
 */
public record CurrentRecord(
    Presence presence, long id, long revision, Map<String, FieldValue> values, boolean planned) {
  public static final CurrentRecord ABSENT =
      new CurrentRecord(Presence.ABSENT, 0, 0, Map.of(), false);
  static final CurrentRecord UNKNOWN = new CurrentRecord(Presence.UNKNOWN, 0, 0, Map.of(), false);
  static final CurrentRecord DELETED = new CurrentRecord(Presence.ABSENT, 0, 0, Map.of(), true);

  /** Whether the record exists. */
  public enum Presence {
    PRESENT,
    ABSENT,
    UNKNOWN
  }

  public static CurrentRecord of(KintoneRecord record) {
    return new CurrentRecord(
        Presence.PRESENT, record.id(), record.revision(), record.values(), false);
  }

  public boolean isAbsent() {
    return presence == Presence.ABSENT;
  }
}
