package io.github.kintoneconnect.sink.coerce;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.event.Event;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one event asks of the app.
 *
 * @param key the update key's value in its one spelling; empty if there is none
 * @param values by field code; a file's key is an {@link Upload}'s
 * @param uploads the contents of the event's files, by key
 * @param note why the event is skipped or rejected
 * @param needsFreshForm whether a change of the form could give another result
 */
public record Change(
    Event event,
    Kind kind,
    String key,
    Map<String, FieldValue> values,
    Map<String, Upload> uploads,
    @Nullable Long expectedRevision,
    String note,
    List<String> warnings,
    boolean needsFreshForm) {
  /** What is to be done. */
  public enum Kind {
    WRITE,
    DELETE,
    SKIP,
    /** A deletion while {@code delete.enabled} is off. */
    SKIP_DELETION,
    REJECT,
    /** A rejection that a wrong setting would cause for every event. */
    MISMATCH
  }

  public boolean touchesRecord() {
    return kind == Kind.WRITE || kind == Kind.DELETE;
  }
}
